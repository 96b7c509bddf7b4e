import { Badge } from "../../design/badge.js";
import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { useRead } from "../api/use-read.js";
import { Confirm } from "../form/confirm.js";
import { Action } from "../layout/action.js";
import { Filters, SearchFilter, useFilter } from "../layout/filters.js";
import { Page } from "../layout/page.js";
import { PagedTable } from "../layout/paged-table.js";
import { usePaging } from "../layout/pager.js";
import {
  DeleteDiscountDocument,
  type DiscountFragment,
  DiscountsDocument,
} from "../operations.generated.js";
import { formatMoney } from "../text/money.js";
import { formatMoment } from "../text/time.js";
import { counted } from "../text/words.js";
import { DiscountForm } from "./discount-form.js";

export function DiscountsPage() {
  const mayEdit = useMay()("editDiscounts");
  const [search] = useFilter("search");
  const paging = usePaging();
  const reading = useRead(DiscountsDocument, { after: paging.after, search: search || undefined });
  return (
    <Page
      title="Discounts"
      actions={
        mayEdit && (
          <Action label="New discount" title="New discount" variant="primary">
            <DiscountForm />
          </Action>
        )
      }
    >
      <Filters>
        <SearchFilter label="Find a code" />
      </Filters>
      <PagedTable
        reading={reading}
        paging={paging}
        label="Discounts"
        empty={search ? "No codes match" : "No discounts yet"}
        keyOf={({ id }) => id}
        columns={[
          { heading: "Code", cell: ({ code }) => code },
          { heading: "Gives", cell: termsOf },
          { heading: "Status", cell: statusOf },
          { heading: "Used", kind: "number", cell: usesOf },
          mayEdit && {
            heading: "Actions",
            kind: "actions",
            cell: (discount) => <DiscountActions discount={discount} />,
          },
        ]}
      />
    </Page>
  );
}

function DiscountActions({ discount }: { discount: DiscountFragment }) {
  const { id, code } = discount;
  return (
    <>
      <Action label="Edit" subject={code} title={`Edit ${code}`} variant="quiet">
        <DiscountForm discount={discount} />
      </Action>
      <Confirm
        label="Delete"
        subject={code}
        title={`Delete ${code}?`}
        variant="quiet"
        isDangerous
        send={() => mutate(DeleteDiscountDocument, { id })}
        done="Discount deleted"
      >
        It stops working at once. Orders that used it keep their discount.
      </Confirm>
    </>
  );
}

function termsOf(discount: DiscountFragment) {
  const { percentOff, amountOff, minimumSubtotal, productIds, perCustomerLimit, startsAt, endsAt } =
    discount;
  const gifts = [
    percentOff && `${percentOff}% off`,
    amountOff && `${formatMoney(amountOff)} off`,
    discount.freeShipping && "Free shipping",
  ];
  const conditions = [
    minimumSubtotal && `Spend ${formatMoney(minimumSubtotal)}`,
    productIds.length > 0 && counted(productIds.length, "product"),
    perCustomerLimit && `${counted(perCustomerLimit, "use")} each`,
    startsAt && `From ${formatMoment(startsAt)}`,
    endsAt && `Until ${formatMoment(endsAt)}`,
  ];
  return (
    <span>
      {gifts.filter(Boolean).join(" · ")}
      <span className="detail">{conditions.filter(Boolean).join(" · ")}</span>
    </span>
  );
}

function statusOf({ active, startsAt, endsAt, usageLimit, timesUsed }: DiscountFragment) {
  if (!active) {
    return <Badge>Off</Badge>;
  }
  if (endsAt && Date.parse(endsAt) <= Date.now()) {
    return <Badge>Ended</Badge>;
  }
  if (usageLimit !== null && timesUsed >= usageLimit) {
    return <Badge>Used up</Badge>;
  }
  const isEarly = startsAt && Date.parse(startsAt) > Date.now();
  return isEarly ? <Badge tone="info">Scheduled</Badge> : <Badge tone="good">Running</Badge>;
}

function usesOf({ timesUsed, usageLimit }: DiscountFragment): string {
  return usageLimit === null ? `${timesUsed}` : `${timesUsed} of ${usageLimit}`;
}
