import { mutate } from "../api/client.js";
import { useMay } from "../api/permissions.js";
import { useRead } from "../api/use-read.js";
import { Confirm } from "../form/confirm.js";
import { Action } from "../layout/action.js";
import { Page } from "../layout/page.js";
import { PagedTable } from "../layout/paged-table.js";
import { usePaging } from "../layout/pager.js";
import {
  DeleteTaxRateDocument,
  type TaxRateFragment,
  TaxRatesDocument,
} from "../operations.generated.js";
import { countryName } from "../text/words.js";
import { TaxRateForm } from "./tax-rate-form.js";

export function TaxPage() {
  const mayEdit = useMay()("editRates");
  const paging = usePaging();
  const reading = useRead(TaxRatesDocument, { after: paging.after });
  return (
    <Page
      title="Tax"
      summary="One rate applies to an order: its region's, or else its country's."
      actions={
        mayEdit && (
          <Action label="New tax rate" title="New tax rate" variant="primary">
            <TaxRateForm />
          </Action>
        )
      }
    >
      <PagedTable
        reading={reading}
        paging={paging}
        label="Tax rates"
        empty="No tax is charged yet"
        keyOf={placeOf}
        columns={[
          { heading: "Place", cell: placeOf },
          { heading: "Name", cell: ({ name }) => name },
          {
            heading: "Charged",
            cell: (rate) => (rate.includedInPrice ? "Within prices" : "On top of prices"),
          },
          {
            heading: "Shipping",
            cell: (rate) => (rate.appliesToShipping ? "Taxed" : "Not taxed"),
          },
          { heading: "Rate", kind: "number", cell: ({ percent }) => `${percent}%` },
          mayEdit && {
            heading: "Actions",
            kind: "actions",
            cell: (rate) => <RateActions rate={rate} />,
          },
        ]}
      />
    </Page>
  );
}

function RateActions({ rate }: { rate: TaxRateFragment }) {
  const { country, region } = rate;
  const place = placeOf(rate);
  return (
    <>
      <Action label="Edit" subject={place} title={`Tax in ${place}`} variant="quiet">
        <TaxRateForm rate={rate} />
      </Action>
      <Confirm
        label="Delete"
        subject={place}
        title={`Delete the rate for ${place}?`}
        variant="quiet"
        isDangerous
        send={() => mutate(DeleteTaxRateDocument, { country, region })}
        done="Tax rate deleted"
      >
        New orders will no longer be taxed at it. Earlier ones keep their tax.
      </Confirm>
    </>
  );
}

function placeOf({ country, region }: TaxRateFragment): string {
  return region ? `${countryName(country)}, ${region}` : countryName(country);
}
