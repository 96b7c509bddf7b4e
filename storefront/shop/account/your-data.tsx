import { Button } from "../../design/button.js";
import { type Problem, send, useAction } from "../api/use-action.js";
import { EraseMyAccountDocument, ExportMyDataDocument } from "../operations.generated.js";
import { Problems, SubmitButton } from "../parts/form.js";
import { FormDialog } from "../parts/form-dialog.js";
import { Section } from "../parts/section.js";
import { PasswordField } from "./fields.js";
import { switchVisitor } from "./switch-visitor.js";

export function YourData() {
  const action = useAction();
  return (
    <Section title="Your data" isCard>
      <Problems problems={action.problems} />
      <div className="row">
        <Button size="small" isBusy={action.isBusy} onClick={() => action.run(download)}>
          Download a copy
        </Button>
        <FormDialog
          title="Erase account"
          fields={["password"]}
          submit={(values) =>
            switchVisitor(EraseMyAccountDocument, { password: values("password") })
          }
        >
          <p>This cannot be undone. Past orders stay in our books, without your details.</p>
          <PasswordField />
          <SubmitButton variant="danger">Erase it for good</SubmitButton>
        </FormDialog>
      </div>
    </Section>
  );
}

async function download(): Promise<Problem[]> {
  const { json, missing, userErrors } = await send(ExportMyDataDocument, {});
  if (json === null) {
    return userErrors;
  }
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([json], { type: "application/json" }));
  link.download = "my-data.json";
  link.click();
  URL.revokeObjectURL(link.href);
  const message = `The copy lacks ${missing.join(", ")}. Please try again later.`;
  return missing.length > 0 ? [{ field: null, message }] : [];
}
