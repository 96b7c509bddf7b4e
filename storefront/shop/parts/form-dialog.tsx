import { type ReactNode, useState } from "react";
import { Button } from "../../design/button.js";
import { Dialog } from "../../design/dialog.js";
import { type Problem, useAction } from "../api/use-action.js";
import { Form, type Values } from "./form.js";

interface FormDialogProps {
  /** Names the button and the dialog. */
  title: string;
  fields: readonly string[];
  submit(values: Values): Promise<Problem[]>;
  onDone?(): void;
  children: ReactNode;
}

/** A button that opens a form, which closes once it has been accepted. */
export function FormDialog(props: FormDialogProps) {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button size="small" onClick={() => setOpen(true)}>
        {props.title}
      </Button>
      {isOpen && <OpenForm {...props} onClose={() => setOpen(false)} />}
    </>
  );
}

function OpenForm(props: FormDialogProps & { onClose(): void }) {
  const { title, fields, submit, onDone, onClose, children } = props;
  const action = useAction();

  async function send(values: Values) {
    if (await action.run(() => submit(values))) {
      onClose();
      onDone?.();
    }
  }

  return (
    <Dialog title={title} onClose={onClose}>
      <Form action={action} fields={fields} onSubmit={send}>
        {children}
      </Form>
    </Dialog>
  );
}
