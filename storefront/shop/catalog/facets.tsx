import { useState } from "react";
import { useQueryString } from "../api/use-query-string.js";
import type { FacetsFragment } from "../operations.generated.js";
import { optionPrefix, toggle } from "./listing-filter.js";

interface Value {
  value: string;
  label?: string;
  count: number;
}

export function Facets({ facets }: { facets: FacetsFragment }) {
  const prices = facets.prices.map(({ min, max, count }) => ({
    value: `${min.amount}-${max.amount}`,
    label: `${min.formatted} – ${max.formatted}`,
    count,
  }));
  const inStock = { value: "in", label: "In stock", count: facets.availability.inStock };
  return (
    <>
      <Facet title="Availability" parameter="stock" values={[inStock]} startsOpen />
      <Facet title="Price" parameter="price" values={prices} startsOpen />
      <Facet title="Brand" parameter="vendor" values={facets.vendors} startsOpen />
      <Facet title="Type" parameter="type" values={facets.productTypes} />
      {facets.options.map(({ name, values }) => (
        <Facet key={name} title={name} parameter={`${optionPrefix}${name}`} values={values} />
      ))}
      <Facet title="Tag" parameter="tag" values={facets.tags} />
    </>
  );
}

function Facet(props: { title: string; parameter: string; values: Value[]; startsOpen?: boolean }) {
  const { title, parameter, values, startsOpen } = props;
  const { parameters, update } = useQueryString();
  const [isOpenAtFirst] = useState(startsOpen || parameters.has(parameter));
  // A chosen value that nothing matches any more must stay, or it could not be turned off.
  const unmatched = parameters
    .getAll(parameter)
    .filter((chosen) => !values.some(({ value }) => value === chosen))
    .map((value): Value => ({ value, count: 0 }));
  const shown = [...values, ...unmatched];
  return shown.length === 0 ? null : (
    <details className="facet" open={isOpenAtFirst}>
      <summary>{title}</summary>
      <fieldset aria-label={title}>
        {shown.map(({ value, label = value, count }) => (
          <label key={value}>
            <input
              type="checkbox"
              checked={parameters.has(parameter, value)}
              onChange={() => update((next) => toggle(next, parameter, value))}
            />
            <span>{label}</span> <span className="muted">{count}</span>
          </label>
        ))}
      </fieldset>
    </details>
  );
}
