import { Notice } from "../../design/states.js";
import { useRead } from "../api/use-read.js";
import { Loaded } from "../layout/loaded.js";
import { Page } from "../layout/page.js";
import { SystemStatusDocument, type SystemStatusFragment } from "../operations.generated.js";
import { Breakers } from "./breakers.js";
import { Consumers, DeadLetters } from "./events.js";
import { StuckOrders } from "./stuck-orders.js";
import { SystemMap } from "./system-map.js";
import { usePolling } from "./use-polling.js";
import "./system.css";

const clock = new Intl.DateTimeFormat(undefined, { timeStyle: "medium" });
const names = new Intl.ListFormat("en");

export function SystemPage() {
  const reading = useRead(SystemStatusDocument, {});
  usePolling(reading);
  const checkedAt = reading.value && clock.format(new Date(reading.value.checkedAt));
  return (
    <Page title="System" summary={checkedAt && `As the gateway found it at ${checkedAt}.`}>
      <Loaded reading={reading} subject="The system">
        {(status) => (
          <>
            {!reading.isStale && <Verdict components={status.components} />}
            <SystemMap status={status} isStale={reading.isStale} />
            <StuckOrders />
            <DeadLetters status={status} />
            <div className="columns halves">
              <Consumers consumers={status.consumers} />
              <Breakers breakers={status.breakers} />
            </div>
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Verdict({ components }: Pick<SystemStatusFragment, "components">) {
  const ailing = components.filter(({ health }) => health === "DOWN" || health === "DEGRADED");
  if (ailing.length === 0) {
    return <Notice tone="good">Nothing is down.</Notice>;
  }
  const canSell = !ailing.some(({ essential, health }) => essential && health === "DOWN");
  return (
    <Notice tone={canSell ? "warning" : "danger"}>
      <strong>{canSell ? "The shop can still sell." : "The shop cannot sell."}</strong> Look at{" "}
      {names.format(ailing.map(({ name }) => name))}.
    </Notice>
  );
}
