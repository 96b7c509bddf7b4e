import { type FormEvent, type ReactNode, useEffect, useRef } from "react";
import { Notice } from "../../design/states.js";
import type { Action, Problem } from "../api/use-action.js";

/** What was typed in the control with this name. */
export type Values = (name: string) => string;

interface FormProps {
  id?: string;
  action: Action;
  /** The fields that show their own error. Any other problem is shown above them. */
  fields?: readonly string[];
  onSubmit(values: Values): void;
  children: ReactNode;
}

/** The shop judges the input, so that its rules are in one place. Focus goes to the first fault. */
export function Form({ id, action, fields = [], onSubmit, children }: FormProps) {
  const form = useRef<HTMLFormElement>(null);
  const { problems } = action;

  useEffect(() => {
    const controls = problems.length > 0 ? Array.from(form.current?.elements ?? []) : [];
    const faulty = controls.find((control) => control.getAttribute("aria-invalid") === "true");
    if (faulty instanceof HTMLElement) {
      faulty.focus();
    }
  }, [problems]);

  function submit(event: FormEvent<HTMLFormElement>) {
    event.preventDefault();
    const data = new FormData(event.currentTarget);
    onSubmit((name) => String(data.get(name) ?? ""));
  }

  return (
    <form id={id} ref={form} className="stack" method="post" noValidate onSubmit={submit}>
      <Problems problems={problems.filter(({ field }) => !fields.includes(field?.at(-1) ?? ""))} />
      {children}
    </form>
  );
}

export function Problems({ problems }: { problems: readonly Problem[] }) {
  const messages = [...new Set(problems.map(({ message }) => message))];
  return messages.length > 0 ? (
    <Notice tone="danger">
      {messages.map((message) => (
        <p key={message}>{message}</p>
      ))}
    </Notice>
  ) : null;
}
