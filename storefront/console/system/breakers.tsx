import { Badge } from "../../design/badge.js";
import { Panel } from "../layout/page.js";
import type { SystemStatusFragment } from "../operations.generated.js";
import { Exceptions } from "./exceptions.js";

type Breaker = SystemStatusFragment["breakers"][number];

export function Breakers({ breakers }: Pick<SystemStatusFragment, "breakers">) {
  return (
    <Panel title="Circuit breakers">
      <Exceptions
        label="Breakers"
        rows={breakers}
        keyOf={({ callers, target, hop }) => `${callers} ${target} ${hop}`}
        isException={({ open }) => open}
        allWell="Every breaker is closed."
        none="Calls within one process need none."
        columns={[
          { heading: "From", cell: callerOf },
          { heading: "To", cell: ({ target }) => target },
          { heading: "By", cell: ({ hop }) => (hop === "RPC" ? "RPC" : "GraphQL") },
          {
            heading: "State",
            cell: ({ open }) => (
              <Badge tone={open ? "danger" : "good"}>{open ? "Open" : "Closed"}</Badge>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function callerOf({ callers }: Breaker): string {
  const first = callers.includes("gateway") ? "gateway" : callers[0];
  return callers.length > 2 ? `${first} and ${callers.length - 1} more` : callers.join(", ");
}
