import { mutate } from "../api/client.js";
import { createOnce } from "../api/idempotency.js";
import { useMay } from "../api/permissions.js";
import type { Reading } from "../api/use-read.js";
import { Confirm } from "../form/confirm.js";
import type { Entries } from "../form/entries.js";
import { Form } from "../form/form.js";
import { Across, Input } from "../form/inputs.js";
import { Rows } from "../form/rows.js";
import { Action } from "../layout/action.js";
import { Panel } from "../layout/page.js";
import { PagedTable } from "../layout/paged-table.js";
import type { Paging } from "../layout/pager.js";
import {
  CreateZoneDocument,
  DeleteZoneDocument,
  type ShippingZoneInput,
  type ShippingZonesQuery,
  UpdateZoneDocument,
  type ZoneFragment,
} from "../operations.generated.js";
import { countryName } from "../text/words.js";

export function ZonesPanel(props: {
  reading: Reading<NonNullable<ShippingZonesQuery["result"]>>;
  paging: Paging;
}) {
  const mayEdit = useMay()("editRates");
  return (
    <Panel
      title="Zones"
      actions={
        mayEdit && (
          <Action label="New zone" title="New zone">
            <ZoneForm />
          </Action>
        )
      }
    >
      <PagedTable
        reading={props.reading}
        paging={props.paging}
        label="Zones"
        empty="No zones yet"
        keyOf={({ id }) => id}
        columns={[
          { heading: "Name", cell: ({ name }) => name },
          { heading: "Covers", cell: placesOf },
          mayEdit && {
            heading: "Actions",
            kind: "actions",
            cell: (zone) => <ZoneActions zone={zone} />,
          },
        ]}
      />
    </Panel>
  );
}

function ZoneActions({ zone }: { zone: ZoneFragment }) {
  const { id, name } = zone;
  return (
    <>
      <Action label="Edit" subject={name} title={`Edit ${name}`} variant="quiet">
        <ZoneForm zone={zone} />
      </Action>
      <Confirm
        label="Delete"
        subject={name}
        title={`Delete ${name}?`}
        variant="quiet"
        isDangerous
        send={() => mutate(DeleteZoneDocument, { id })}
        done="Zone deleted"
      >
        A zone can be deleted once no method uses it.
      </Confirm>
    </>
  );
}

function ZoneForm({ zone }: { zone?: ZoneFragment }) {
  const send = (input: ShippingZoneInput) =>
    zone
      ? mutate(UpdateZoneDocument, { id: zone.id, input })
      : createOnce(CreateZoneDocument, input);
  return (
    <Form read={readZone} send={send} submitLabel="Save zone" done="Zone saved">
      <Input name="name" label="Name" initial={zone?.name} />
      <Rows
        name="countries"
        legend="Countries"
        noun="country"
        hint="Use codes such as US. To cover only some regions, list them: CA, OR, WA."
        initial={zone?.countries ?? [undefined]}
      >
        {(name, entry) => (
          <Across>
            <Input name={`${name}.country`} label="Country" initial={entry?.country} />
            <Input name={`${name}.regions`} label="Regions" initial={entry?.regions.join(", ")} />
          </Across>
        )}
      </Rows>
    </Form>
  );
}

function readZone({ text, rows, list }: Entries): ShippingZoneInput {
  return {
    name: text("name"),
    countries: rows("countries", (name) => ({
      country: text(`${name}.country`),
      regions: list(`${name}.regions`, ","),
    })),
  };
}

function placesOf({ countries }: ZoneFragment): string {
  return countries
    .map(
      ({ country, regions }) =>
        countryName(country) + (regions.length > 0 ? ` (${regions.join(", ")})` : ""),
    )
    .join(", ");
}
