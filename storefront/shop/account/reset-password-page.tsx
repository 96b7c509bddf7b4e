import { useState } from "react";
import { Link, useLocation } from "wouter";
import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
import { Notice } from "../../design/states.js";
import { change, useAction } from "../api/use-action.js";
import { useQueryString } from "../api/use-query-string.js";
import { Page } from "../layout/page.js";
import { RequestPasswordResetDocument, ResetPasswordDocument } from "../operations.generated.js";
import { Form, type Values } from "../parts/form.js";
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
        <Field
          label="Email"
          name="email"
          type="email"
          autoComplete="username"
          required
          error={action.errorFor("email")}
        />
        <Button type="submit" variant="primary" isBusy={action.isBusy}>
          Send the link
        </Button>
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
        <Field
          label="New password"
          name="password"
          type="password"
          autoComplete="new-password"
          required
          hint="At least 8 characters."
          error={action.errorFor("password")}
        />
        <Button type="submit" variant="primary" isBusy={action.isBusy}>
          Save and sign in
        </Button>
        <Link href="/reset-password" className="small">
          Ask for a new link
        </Link>
      </Form>
    </Page>
  );
}
