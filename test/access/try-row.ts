import type { Shop } from "#test/shop";
import { callers, outsiders } from "./callers.js";
import { type Answer, isStream, senders } from "./send.js";
import type { Row } from "./table.js";
import type { World } from "./world.js";

const placeholder = /\$(\w+)(?:\.(\w+))?/g;
const denials = ["UNAUTHENTICATED", "FORBIDDEN"];

/** Tries a row as every caller, and gives what went wrong. */
export async function tryRow(
  setting: { shop: Shop; world: World; domain: string },
  row: Row,
): Promise<string[]> {
  const { shop, world, domain } = setting;

  async function tryAs(caller: string, values: object): Promise<string[]> {
    const operation = fill(row.operation, values, JSON.stringify);
    const marker = row.shows && new RegExp(fill(row.shows, values, String));
    const orderToken = Object.values(values).find((value) => value.orderToken)?.orderToken;
    const token = (caller === "guest" && orderToken) || world.tokens[caller];
    // The owner's order and another change in turn, so a stream that leaks does so within two.
    const isEnough = (messages: string[]) =>
      messages.length >= (row.seers.includes(caller) ? 20 : 2) ||
      messages.some((text) => marker?.test(text));
    const answer = await senders[row.kind]({ shop, domain, row, operation, token, isEnough });
    const faults = faultsIn(answer, { row, caller, marker, privateTexts: world.privateTexts });
    return faults.map((fault) => `${caller} ${fault}: ${answer.text.slice(0, 200)}`);
  }

  let values = await valuesFor(row, world);
  if (isStream(domain, row)) {
    return (
      await whileStirring(world, Promise.all(callers.map((caller) => tryAs(caller, values))))
    ).flat();
  }
  // The refused go first, so the first allowed call also shows that they left the object alone.
  const refused = callers.filter((caller) => !row.allowed.includes(caller));
  const faults = await Promise.all(refused.map((caller) => tryAs(caller, values)));
  const isReadOnly = row.kind !== "mutation" && row.shows !== undefined;
  for (const [turn, caller] of row.allowed.entries()) {
    values = turn === 0 || isReadOnly ? values : await valuesFor(row, world);
    faults.push(await tryAs(caller, values));
  }
  return faults.flat();
}

function faultsIn({ outcome, text }: Answer, { row, caller, marker, privateTexts }): string[] {
  // Someone else's object is refused as if it did not exist.
  const refusals = row.outcomes.includes("NOT_FOUND") ? denials : [...denials, "NOT_FOUND"];
  const expected = row.allowed.includes(caller) ? row.outcomes : refusals;
  const isShown = marker?.test(text) ?? false;
  const leaks = outsiders.includes(caller) && privateTexts.some((secret) => text.includes(secret));
  return [
    !expected.includes(outcome) && `got ${outcome}, not ${expected.join(" or ")}`,
    marker &&
      isShown !== row.seers.includes(caller) &&
      `was ${isShown ? "" : "not "}shown ${marker}`,
    leaks && "was shown the owner's personal data",
  ].filter(Boolean);
}

async function valuesFor({ operation, shows = "" }: Row, { values, makers }: World) {
  const found = {};
  for (const [, name] of `${operation} ${shows}`.matchAll(placeholder)) {
    found[name] ??= values[name] ?? (await makers[name]());
  }
  return found;
}

/** `$order` is an id, and `$order.number` another of that object's fields. */
function fill(text: string, values: object, write: (value: string) => string): string {
  return text.replace(placeholder, (_match, name, field = "id") =>
    write(typeof values[name] === "string" ? values[name] : values[name][field]),
  );
}

async function whileStirring<Result>(world: World, work: Promise<Result>): Promise<Result> {
  let isDone = false;
  const finished = work.finally(() => {
    isDone = true;
  });
  while (!isDone) {
    await world.stir();
  }
  return finished;
}
