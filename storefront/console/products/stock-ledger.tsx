import { useState } from "react";
import { Link } from "wouter";
import { useMay } from "../api/permissions.js";
import { useRead } from "../api/use-read.js";
import { PagedTable } from "../layout/paged-table.js";
import { StockMovementsDocument } from "../operations.generated.js";
import { formatMoment } from "../text/time.js";
import { inWords } from "../text/words.js";

const signed = new Intl.NumberFormat(undefined, { signDisplay: "exceptZero" });

export function StockLedger({ variantId }: { variantId: string }) {
  const mayReadOrders = useMay()("readOrders");
  const [trail, setTrail] = useState<string[]>([]);
  const reading = useRead(StockMovementsDocument, { variantId, after: trail.at(-1) });
  return (
    <PagedTable
      reading={reading}
      paging={{ trail, setTrail }}
      label="Stock history"
      keyOf={({ id }) => id}
      columns={[
        {
          heading: "Movement",
          cell: ({ reason, orderId, note, at }) => (
            <>
              {orderId && mayReadOrders ? (
                <Link href={`/orders/${orderId}`}>{inWords(reason)}</Link>
              ) : (
                inWords(reason)
              )}
              <span className="detail">{[formatMoment(at), note].filter(Boolean).join(" · ")}</span>
            </>
          ),
        },
        {
          heading: "On hand",
          kind: "number",
          cell: (row) => signed.format(row.onHandChange),
        },
        {
          heading: "Reserved",
          kind: "number",
          cell: (row) => signed.format(row.reservedChange),
        },
      ]}
    />
  );
}
