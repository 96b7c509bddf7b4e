import type { ReceivedEvent } from "../events/envelope.js";
import type { Host } from "../runtime/host.js";
import { observeHop } from "./hop.js";
import { metricsOf } from "./metrics.js";
import { tracerOf } from "./tracing.js";

interface Subscriber {
  name: string;
  type: string;
  handle(event: ReceivedEvent): Promise<void>;
}

/** Handles each event in the trace of the request that wrote it. */
export function observeConsumer(host: Host, component: string, subscriber: Subscriber): Subscriber {
  const { name, type, handle } = subscriber;
  const startSpan = tracerOf(host, component);
  const labels = { component, consumer: name };
  const durations = metricsOf(host).histogram({
    name: "stoa_consumer_duration_seconds",
    help: "Attempts to handle an event.",
    labelNames: ["component", "consumer", "code"],
  });
  return {
    ...subscriber,
    handle(event) {
      const span = startSpan?.(
        {
          name: `process ${type}`,
          kind: "consumer",
          attributes: {
            "messaging.system": "nats",
            "messaging.consumer.group.name": name,
            "messaging.message.id": event.id,
          },
        },
        event.traceparent,
      );
      return observeHop({ durations, labels, span }, () => handle(event));
    },
  };
}
