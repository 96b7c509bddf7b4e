import {
  type ComponentProps,
  createContext,
  type FormEvent,
  type ReactNode,
  useContext,
  useEffect,
  useRef,
} from "react";
import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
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

const FormAction = createContext<Action | undefined>(undefined);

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
      <FormAction.Provider value={action}>{children}</FormAction.Provider>
    </form>
  );
}

export type FormFieldProps = ComponentProps<typeof Field> & { name: string };

/** A field that shows the problem that its form has with it. */
export function FormField(props: FormFieldProps) {
  return <Field {...props} error={useContext(FormAction)?.errorFor(props.name)} />;
}

export function SubmitButton(props: ComponentProps<typeof Button>) {
  return (
    <Button type="submit" variant="primary" isBusy={useContext(FormAction)?.isBusy} {...props} />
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
