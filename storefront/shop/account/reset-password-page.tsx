import { useState } from "react";
import { Link, useLocation } from "wouter";
import { Notice } from "../../design/states.js";
import { change, useAction } from "../api/use-action.js";
import { useQueryString } from "../api/use-query-string.js";
import { Page } from "../layout/page.js";
import { RequestPasswordResetDocument, ResetPasswordDocument } from "../operations.generated.js";
import { Form, SubmitButton, type Values } from "../parts/form.js";
import { EmailField, NewPasswordField } from "./fields.js";
import { switchVisitor } from "./switch-visitor.js";

/** The mail's link comes back to this page, with a token. */
export function ResetPasswordPage() {
  const token = useQueryString().parameters.get("token");
  return token ? <ChoosePassword token={token} /> : <AskForLink />;
}

function AskForLink() {
  const action = useAction();
  const [isSent, setSent] = useState(false);

  async function ask(values: Values) {
    setSent(
      await action.run(() => change(RequestPasswordResetDocument, { email: values("email") })),
    );
  }

  return (
    <Page title="Reset your password" lead="We will mail you a link." isNarrow>
      <Form action={action} fields={["email"]} onSubmit={ask}>
        <EmailField required />
        <SubmitButton>Send the link</SubmitButton>
        {isSent && (
          <Notice tone="good">If that address has an account, the link is on its way.</Notice>
        )}
      </Form>
    </Page>
  );
}

function ChoosePassword({ token }: { token: string }) {
  const action = useAction();
  const [, navigate] = useLocation();

  async function choose(values: Values) {
    const password = values("password");
    if (await action.run(() => switchVisitor(ResetPasswordDocument, { token, password }))) {
      navigate("/account", { replace: true });
    }
  }

  return (
    <Page title="Choose a new password" isNarrow>
      <Form action={action} fields={["password"]} onSubmit={choose}>
        <NewPasswordField required />
        <SubmitButton>Save and sign in</SubmitButton>
        <Link href="/reset-password" className="small">
          Ask for a new link
        </Link>
      </Form>
    </Page>
  );
}
