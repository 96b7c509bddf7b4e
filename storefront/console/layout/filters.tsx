import { type FormEvent, type ReactNode, useEffect, useState } from "react";
import { useSearchParams } from "wouter";
import { Button } from "../../design/button.js";
import { Field, SelectField } from "../../design/field.js";

/** A filter lives in the address. Changing one goes back to the first page. */
export function useFilter(name: string): [string, (value: string) => void] {
  const [search, setSearch] = useSearchParams();
  function set(value: string): void {
    const others = [...search].filter(([key]) => key !== name && key !== "after");
    setSearch(new URLSearchParams(value ? [...others, [name, value]] : others));
  }
  return [search.get(name) ?? "", set];
}

export function Filters({ children }: { children: ReactNode }) {
  return <div className="filters">{children}</div>;
}

export function SearchFilter({ label, error }: { label: string; error?: string }) {
  const [applied, apply] = useFilter("search");
  const [typed, setTyped] = useState(applied);
  useEffect(() => setTyped(applied), [applied]);

  function submit(event: FormEvent): void {
    event.preventDefault();
    apply(typed.trim());
  }

  return (
    <search>
      <form onSubmit={submit}>
        <Field
          type="search"
          label={label}
          error={error}
          maxLength={255}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <Button type="submit" size="small">
          Search
        </Button>
      </form>
    </search>
  );
}

/** The first choice holds while the address names none. */
export function ChoiceFilter(props: { name: string; label: string; choices: [string, string][] }) {
  const [value, set] = useFilter(props.name);
  return (
    <SelectField label={props.label} value={value} onChange={({ target }) => set(target.value)}>
      {props.choices.map(([choice, label]) => (
        <option key={choice} value={choice}>
          {label}
        </option>
      ))}
    </SelectField>
  );
}
