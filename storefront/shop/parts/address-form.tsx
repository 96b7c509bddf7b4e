import { useQuery } from "@apollo/client/react";
import { type ReactNode, useState } from "react";
import { SelectField } from "../../design/field.js";
import { Failure, Loading } from "../../design/states.js";
import { refreshPage } from "../api/client.js";
import { describeFailure } from "../api/failure.js";
import type { Action } from "../api/use-action.js";
import { type AddressInput, CountriesDocument } from "../operations.generated.js";
import { Form, FormField, type Values } from "./form.js";

const fields = ["name", "line1", "line2", "city", "region", "postalCode", "country"] as const;

interface AddressFormProps {
  action: Action;
  initial?: AddressInput | null;
  onSubmit(address: AddressInput, values: Values): void;
  /** The submit button, and whatever goes with it. */
  children: ReactNode;
}

export function AddressForm({ action, initial, onSubmit, children }: AddressFormProps) {
  const { data, error } = useQuery(CountriesDocument, { fetchPolicy: "cache-first" });
  const [code, setCode] = useState(initial?.country ?? likelyCountry());
  if (!data) {
    return error ? <Failure message={describeFailure(error)} onRetry={refreshPage} /> : <Loading />;
  }
  const country = data.countries.find((entry) => entry.code === code);
  const example = country?.postalCodeExample;

  function field(name: (typeof fields)[number], autoComplete: string) {
    return {
      name,
      autoComplete,
      defaultValue: initial?.[name] ?? "",
    };
  }

  return (
    <Form action={action} fields={fields} onSubmit={(values) => onSubmit(read(values), values)}>
      <SelectField
        label="Country"
        name="country"
        autoComplete="country"
        value={country?.code ?? ""}
        error={action.errorFor("country")}
        onChange={(event) => setCode(event.target.value)}
      >
        {!country && <option value="">Choose a country</option>}
        {data.countries.map((entry) => (
          <option key={entry.code} value={entry.code}>
            {entry.name}
          </option>
        ))}
      </SelectField>
      <FormField label="Full name" required {...field("name", "name")} />
      <FormField label="Street address" required {...field("line1", "address-line1")} />
      <FormField label="Flat or floor (optional)" {...field("line2", "address-line2")} />
      <div className="field-row">
        <FormField label="City" required {...field("city", "address-level2")} />
        <FormField
          label={country?.needsRegion ? "State or region" : "Region (optional)"}
          required={country?.needsRegion}
          {...field("region", "address-level1")}
        />
        <FormField
          label="Postal code"
          hint={example ? `Such as ${example}` : undefined}
          required={country?.needsPostalCode}
          {...field("postalCode", "postal-code")}
        />
      </div>
      {children}
    </Form>
  );
}

function read(values: Values): AddressInput {
  return {
    name: values("name"),
    line1: values("line1"),
    line2: values("line2") || null,
    city: values("city"),
    region: values("region") || null,
    postalCode: values("postalCode") || null,
    country: values("country"),
  };
}

function likelyCountry(): string | undefined {
  return /-([A-Z]{2})\b/.exec(navigator.language)?.[1];
}
