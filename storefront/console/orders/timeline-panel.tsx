import { Unavailable } from "../layout/loaded.js";
import { Panel } from "../layout/page.js";
import { formatMoment } from "../text/time.js";
import { inWords } from "../text/words.js";
import type { Order } from "./order-rules.js";

export function TimelinePanel({ order: { timeline } }: { order: Order }) {
  return (
    <Panel title="Timeline">
      {timeline ? (
        <ol className="plain-list order-timeline">
          {timeline.toReversed().map(({ id, message, actor, at }) => (
            <li key={id}>
              {message}
              <span className="detail">
                {inWords(actor)} · <time dateTime={at}>{formatMoment(at)}</time>
              </span>
            </li>
          ))}
        </ol>
      ) : (
        <Unavailable subject="The timeline" />
      )}
    </Panel>
  );
}
