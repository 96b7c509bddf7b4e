import {
  createContext,
  type FormEvent,
  type MouseEvent,
  type ReactNode,
  useContext,
  useEffect,
  useRef,
  useState,
} from "react";
import { Button } from "../../design/button.js";
import { Notice } from "../../design/states.js";
import type { Outcome } from "../api/client.js";
import { isOutage, messageOf } from "../api/failures.js";
import { CloseContext } from "../layout/action.js";
import { announce } from "../layout/announcer.js";
import { type Entries, type Problem, readEntries } from "./entries.js";
import { type Placed, placeProblems } from "./place-problems.js";

const none: Placed = { byName: new Map(), general: [] };

export const ProblemsContext = createContext({ byName: none.byName, clear() {} });

interface Confirmation {
  question: string;
  answer: string;
}

interface FormProps<Input> {
  read(entries: Entries): Input;
  send(input: Input): Promise<Outcome>;
  submitLabel: string;
  isDangerous?: boolean;
  /** Given this, the form sends only when it is submitted again, unchanged, under these words. */
  confirm?(input: Input): Confirmation;
  /** Announced when it has worked. */
  done?: string;
  children?: ReactNode;
}

/** Name each control by its path in the mutation's input, and its UserErrors appear beside it. */
export function Form<Input>(props: FormProps<Input>) {
  const { read, send, submitLabel, isDangerous, confirm, done, children } = props;
  const element = useRef<HTMLFormElement>(null);
  const [placed, setPlaced] = useState(none);
  const [isBusy, setIsBusy] = useState(false);
  const [confirmation, setConfirmation] = useState<Confirmation>();
  const close = useContext(CloseContext);

  useEffect(() => {
    if (placed.byName.size > 0) {
      element.current?.querySelector<HTMLElement>('[aria-invalid="true"]')?.focus();
    }
  }, [placed]);

  async function submit(event: FormEvent<HTMLFormElement>): Promise<void> {
    event.preventDefault();
    if (isBusy) {
      return;
    }
    const names = controlNames(event.currentTarget);
    const entries = readEntries(new FormData(event.currentTarget));
    const input = read(entries);
    setPlaced(none);
    if (confirm && !confirmation && entries.problems.length === 0) {
      setConfirmation(confirm(input));
      return;
    }
    setIsBusy(true);
    const problems = entries.problems.length > 0 ? entries.problems : await problemsOf(send(input));
    setIsBusy(false);
    setPlaced(placeProblems(problems, names));
    if (problems.length === 0) {
      close();
      announce(done);
    }
  }

  return (
    <form
      ref={element}
      className="stack"
      method="post"
      noValidate
      onSubmit={submit}
      onChange={() => setConfirmation(undefined)}
    >
      <ProblemsContext.Provider value={{ byName: placed.byName, clear: () => setPlaced(none) }}>
        {children}
      </ProblemsContext.Provider>
      {placed.general.length > 0 && <Notice tone="danger">{placed.general.join(" ")}</Notice>}
      {confirmation && <Notice tone="warning">{confirmation.question}</Notice>}
      <div className="row">
        <Button
          type="submit"
          variant={isDangerous || confirmation ? "danger" : "primary"}
          isBusy={isBusy}
          onClick={ignoreDoubleClick}
        >
          {confirmation?.answer ?? submitLabel}
        </Button>
      </div>
    </form>
  );
}

/** The second half of a double click must not answer the question that the first half raised. */
function ignoreDoubleClick(event: MouseEvent): void {
  if (event.detail > 1) {
    event.preventDefault();
  }
}

function controlNames(form: HTMLFormElement): string[] {
  return Array.from(form.querySelectorAll(".control"), (control) =>
    control.getAttribute("name"),
  ).filter((name) => name !== null);
}

async function problemsOf(sending: Promise<Outcome>): Promise<Problem[]> {
  try {
    return (await sending).userErrors.map(({ field, message }) => ({
      path: (field ?? []).join(".").replace(/^input\./, ""),
      message,
    }));
  } catch (error) {
    const silence =
      "The shop did not answer. What you entered is still here, so try again shortly.";
    return [{ path: "", message: isOutage(error) ? silence : messageOf(error) }];
  }
}
