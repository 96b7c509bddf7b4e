import { randomUUID } from "node:crypto";
import { toBinary } from "@bufbuild/protobuf";
import type { Bus } from "#platform/events/bus";
import { Skipped } from "../../cli/report.js";
import type { Description } from "../description.js";
import { type Check, eventually, expectMatch } from "../expectations.js";
import { eventSchemaOf, messageOf, newId, type Target, withId } from "../target.js";

type Stage = "older" | "newer";
type Entity = Awaited<ReturnType<typeof createEntity>>;

interface Scene {
  target: Target;
  events: NonNullable<Description["events"]>;
  bus: Bus;
  waitMs: number;
}

export function eventChecks(target: Target, options: { bus?: Bus; waitMs: number }): Check[] {
  const { events } = target.description;
  const { bus, waitMs } = options;

  function scenario(play: (entity: Entity, settle: () => Promise<void>) => Promise<void>) {
    return async () => {
      if (!events || !bus) {
        throw new Skipped(events ? "STOA_NATS_URL is not set." : "the description has no events.");
      }
      const scene = { target, events, bus, waitMs };
      await play(await createEntity(scene), () => settle(scene));
    };
  }

  return [
    [
      "events: versions in order are applied",
      scenario(async (entity) => {
        await entity.publish("older");
        await entity.reaches("older");
        await entity.publish("newer");
        await entity.reaches("newer");
      }),
    ],
    [
      "events: a duplicate changes nothing",
      scenario(async (entity, settle) => {
        const eventId = randomUUID();
        await entity.publish("older", eventId);
        await entity.reaches("older");
        await entity.publish("older", eventId);
        await settle();
        await entity.isAt("older");
        // A count that took the duplicate may show it only once the next version takes one back.
        await entity.publish("newer");
        await entity.reaches("newer");
      }),
    ],
    [
      "events: an older version that comes late changes nothing",
      scenario(async (entity, settle) => {
        await entity.publish("newer");
        await entity.reaches("newer");
        await entity.publish("older");
        await settle();
        await entity.isAt("newer");
      }),
    ],
  ];
}

/** An ignored event leaves no sign. Once a later one has been applied, it has had its turn. */
async function settle(scene: Scene): Promise<void> {
  const marker = await createEntity(scene);
  await marker.publish("older");
  await marker.reaches("older");
}

async function createEntity({ target, events, bus, waitMs }: Scene) {
  const id = newId();
  const schema = eventSchemaOf(target.types, events.type);
  for (const rpc of events.prepare) {
    await target.call(rpc, { id });
  }

  async function isAt(stage: Stage): Promise<void> {
    const expected = JSON.parse(withId(events[stage].expect, id));
    expectMatch(await target.call(events.observe, { id }), expected);
  }

  function publish(stage: Stage, eventId = randomUUID()): Promise<void> {
    const data = toBinary(schema, messageOf(schema, events[stage].event, id));
    const envelope = { id: eventId, type: events.type, source: "conformance", entityId: id, data };
    // With a key of its own, a duplicate gets past the broker, as it would two minutes later.
    const deduplicationKey = randomUUID();
    return eventually(waitMs, () =>
      bus.publish({ ...envelope, time: new Date() }, { deduplicationKey }),
    );
  }

  return { publish, isAt, reaches: (stage: Stage) => eventually(waitMs, () => isAt(stage)) };
}
