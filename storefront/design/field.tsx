import { type ComponentPropsWithoutRef, type ReactNode, useId } from "react";

interface Labelling {
  label: string;
  hint?: string;
  /** Shown beside the control, and read out with it. */
  error?: string;
}

type FieldProps<Tag extends "input" | "select" | "textarea"> = Labelling &
  ComponentPropsWithoutRef<Tag>;

export function Field({ label, hint, error, ...input }: FieldProps<"input">) {
  return (
    <Labelled label={label} hint={hint} error={error}>
      {(control) => <input {...control} {...input} />}
    </Labelled>
  );
}

export function SelectField({ label, hint, error, ...select }: FieldProps<"select">) {
  return (
    <Labelled label={label} hint={hint} error={error}>
      {(control) => <select {...control} {...select} />}
    </Labelled>
  );
}

export function TextAreaField({ label, hint, error, ...textArea }: FieldProps<"textarea">) {
  return (
    <Labelled label={label} hint={hint} error={error}>
      {(control) => <textarea rows={4} {...control} {...textArea} />}
    </Labelled>
  );
}

interface Control {
  id: string;
  className: string;
  "aria-invalid": boolean;
  "aria-describedby": string | undefined;
}

function Labelled(props: Labelling & { children(control: Control): ReactNode }) {
  const { label, hint, error, children } = props;
  const id = useId();
  const note = error ?? hint;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({
        id,
        className: "control",
        "aria-invalid": Boolean(error),
        "aria-describedby": note ? `${id}note` : undefined,
      })}
      {note && (
        <p id={`${id}note`} className={error ? "field-error" : "muted small"}>
          {note}
        </p>
      )}
    </div>
  );
}
