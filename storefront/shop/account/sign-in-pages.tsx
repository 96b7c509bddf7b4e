import { Link, useLocation } from "wouter";
import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
import { type Problem, useAction } from "../api/use-action.js";
import { useQueryString } from "../api/use-query-string.js";
import { Page } from "../layout/page.js";
import { RegisterDocument, SignInDocument } from "../operations.generated.js";
import { Form, type Values } from "../parts/form.js";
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
        <Field
          label="Email"
          name="email"
          type="email"
          autoComplete="username"
          required
          error={action.errorFor("email")}
        />
        <Field
          label="Password"
          name="password"
          type="password"
          autoComplete="current-password"
          required
          error={action.errorFor("password")}
        />
        <Button type="submit" variant="primary" isBusy={action.isBusy}>
          Sign in
        </Button>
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
        <Field
          label="Name"
          name="name"
          autoComplete="name"
          required
          error={action.errorFor("name")}
        />
        <Field
          label="Email"
          name="email"
          type="email"
          autoComplete="username"
          required
          error={action.errorFor("email")}
        />
        <Field
          label="Password"
          name="password"
          type="password"
          autoComplete="new-password"
          required
          hint="At least 8 characters."
          error={action.errorFor("password")}
        />
        <Button type="submit" variant="primary" isBusy={action.isBusy}>
          Create account
        </Button>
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
