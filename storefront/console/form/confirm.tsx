import type { ComponentProps, ReactNode } from "react";
import type { Outcome } from "../api/client.js";
import { Action } from "../layout/action.js";
import { Form } from "./form.js";

type ConfirmProps = Omit<ComponentProps<typeof Action>, "children"> & {
  send(): Promise<Outcome>;
  done: string;
  isDangerous?: boolean;
  /** What will happen. */
  children: ReactNode;
};

/** A button that asks before it acts. */
export function Confirm({ send, done, isDangerous, children, ...action }: ConfirmProps) {
  return (
    <Action {...action}>
      <Form
        read={() => null}
        send={send}
        submitLabel={action.label}
        done={done}
        isDangerous={isDangerous}
      >
        <p>{children}</p>
      </Form>
    </Action>
  );
}
