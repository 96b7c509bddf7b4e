import { Link, useLocation } from "wouter";
import { type Problem, useAction } from "../api/use-action.js";
import { useQueryString } from "../api/use-query-string.js";
import { Page } from "../layout/page.js";
import { RegisterDocument, SignInDocument } from "../operations.generated.js";
import { Form, SubmitButton, type Values } from "../parts/form.js";
import { EmailField, NameField, NewPasswordField, PasswordField } from "./fields.js";
import { switchVisitor } from "./switch-visitor.js";

export function SignInPage() {
  const { action, submit, query } = useEntrance((values) =>
    switchVisitor(SignInDocument, {
      input: { email: values("email"), password: values("password") },
    }),
  );
  return (
    <Page
      title="Sign in"
      lead={
        <>
          New here? <Link href={`/register${query}`}>Create an account</Link>
        </>
      }
      isNarrow
    >
      <Form action={action} fields={["email", "password"]} onSubmit={submit}>
        <EmailField required />
        <PasswordField required />
        <SubmitButton>Sign in</SubmitButton>
        <p className="row spread small">
          <Link href="/reset-password">Forgot your password?</Link>
          <Link href="/orders">Ordered as a guest?</Link>
        </p>
      </Form>
    </Page>
  );
}

export function RegisterPage() {
  const { action, submit, query } = useEntrance((values) =>
    switchVisitor(RegisterDocument, {
      input: { name: values("name"), email: values("email"), password: values("password") },
    }),
  );
  return (
    <Page
      title="Create an account"
      lead={
        <>
          Have one already? <Link href={`/sign-in${query}`}>Sign in</Link>
        </>
      }
      isNarrow
    >
      <Form action={action} fields={["name", "email", "password"]} onSubmit={submit}>
        <NameField required />
        <EmailField required />
        <NewPasswordField label="Password" required />
        <SubmitButton>Create account</SubmitButton>
      </Form>
    </Page>
  );
}

/** Goes on to the page in `?next=`, if that is one of this shop's. */
function useEntrance(enter: (values: Values) => Promise<Problem[]>) {
  const action = useAction();
  const [, navigate] = useLocation();
  const wanted = useQueryString().parameters.get("next") ?? "";
  const next = /^\/\w/.test(wanted) ? wanted : undefined;

  async function submit(values: Values) {
    if (await action.run(() => enter(values))) {
      navigate(next ?? "/account", { replace: true });
    }
  }

  return { action, submit, query: next ? `?${new URLSearchParams({ next })}` : "" };
}
