import { type ComponentProps, type ReactNode, useContext } from "react";
import { Field, SelectField, TextAreaField } from "../../design/field.js";
import { ProblemsContext } from "./form.js";

type Named<Props> = Props & { name: string; initial?: string | number | null };

export function Input({ initial, ...props }: Named<ComponentProps<typeof Field>>) {
  const error = useProblem(props.name);
  return <Field autoComplete="off" defaultValue={initial ?? undefined} error={error} {...props} />;
}

export function Select({ initial, ...props }: Named<ComponentProps<typeof SelectField>>) {
  const error = useProblem(props.name);
  return <SelectField defaultValue={initial ?? undefined} error={error} {...props} />;
}

export function TextArea({ initial, ...props }: Named<ComponentProps<typeof TextAreaField>>) {
  const error = useProblem(props.name);
  return <TextAreaField defaultValue={initial ?? undefined} error={error} {...props} />;
}

export function Checkbox({ label, ...input }: ComponentProps<"input"> & { label: string }) {
  return (
    <label className="checkbox">
      <input type="checkbox" {...input} />
      {label}
    </label>
  );
}

/** Fields side by side, for as long as they fit. */
export function Across({ children }: { children: ReactNode }) {
  return <div className="across">{children}</div>;
}

function useProblem(name: string): string | undefined {
  return useContext(ProblemsContext).byName.get(name);
}
