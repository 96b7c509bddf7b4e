import { mutate } from "../api/client.js";
import { Confirm } from "../form/confirm.js";
import { Unavailable } from "../layout/loaded.js";
import { Panel } from "../layout/page.js";
import { Table } from "../layout/table.js";
import { ReplayDeadLettersDocument, type SystemStatusFragment } from "../operations.generated.js";
import { formatMoment } from "../text/time.js";
import { counted } from "../text/words.js";
import { Exceptions } from "./exceptions.js";

type Consumer = NonNullable<SystemStatusFragment["consumers"]>[number];
type Letter = NonNullable<SystemStatusFragment["deadLetters"]>[number];

export function Consumers({ consumers }: Pick<SystemStatusFragment, "consumers">) {
  return (
    <Panel title="Replica lag">
      {consumers ? (
        <Exceptions
          label="Consumers"
          rows={consumers}
          keyOf={({ name }) => name}
          isException={({ lag }) => lag > 0}
          allWell="Every consumer is up to date."
          none="No consumer has started yet."
          columns={[
            { heading: "Consumer", cell: ({ name }: Consumer) => name },
            { heading: "Behind", kind: "number", cell: ({ lag }) => lag.toLocaleString() },
            { heading: "In progress", kind: "number", cell: ({ inProgress }) => inProgress },
          ]}
        />
      ) : (
        <Unavailable subject="Without NATS, lag" />
      )}
    </Panel>
  );
}

export function DeadLetters({ status }: { status: SystemStatusFragment }) {
  const { deadLetters: letters, consumers } = status;
  const total = consumers?.reduce((sum, { deadLetterCount }) => sum + deadLetterCount, 0) ?? 0;
  return (
    <Panel title="Dead letters" actions={total > 1 && <ReplayAll total={total} />}>
      {!letters && <Unavailable subject="Without NATS, dead letters" />}
      {letters?.length === 0 && <p className="muted">No consumer has given up on an event.</p>}
      {letters && letters.length > 0 && <LetterTable letters={letters} />}
      {letters && total > letters.length && (
        <p className="muted">
          These are the oldest {letters.length} of {total.toLocaleString()}.
        </p>
      )}
    </Panel>
  );
}

function LetterTable({ letters }: { letters: Letter[] }) {
  return (
    <Table
      label="Dead letters"
      rows={letters}
      keyOf={({ consumer, eventId, failedAt }) => `${consumer} ${eventId} ${failedAt}`}
      columns={[
        {
          heading: "Event",
          cell: ({ type, entityId }) => (
            <>
              {type.split(".").at(-1) || "Unreadable"}
              <span className="detail">{entityId}</span>
            </>
          ),
        },
        { heading: "Consumer", cell: ({ consumer }) => consumer },
        { heading: "Reason", cell: ({ reason }) => reason },
        { heading: "Failed", cell: ({ failedAt }) => formatMoment(failedAt) },
        { heading: "Actions", kind: "actions", cell: (letter) => <ReplayOne letter={letter} /> },
      ]}
    />
  );
}

function ReplayOne({ letter: { consumer, eventId, entityId } }: { letter: Letter }) {
  return (
    <Confirm
      label="Replay"
      subject={`${entityId || eventId} to ${consumer}`}
      title="Replay this event?"
      variant="quiet"
      send={() => mutate(ReplayDeadLettersDocument, { consumer, eventId })}
      done="Event given back"
    >
      It goes back to {consumer} alone, and gets five more tries.
    </Confirm>
  );
}

function ReplayAll({ total }: { total: number }) {
  return (
    <Confirm
      label="Replay all"
      title={`Replay ${counted(total, "dead letter")}?`}
      send={() => mutate(ReplayDeadLettersDocument, {})}
      done="Events given back"
    >
      Each goes back to the consumer that gave up on it, and gets five more tries.
    </Confirm>
  );
}
