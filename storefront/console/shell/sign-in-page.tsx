import { useEffect } from "react";
import { Notice } from "../../design/states.js";
import { signIn } from "../api/session.js";
import { Form } from "../form/form.js";
import { Input } from "../form/inputs.js";
import { Wordmark } from "./wordmark.js";

export function SignInPage({ hasExpired }: { hasExpired: boolean }) {
  useEffect(() => {
    document.title = "Sign in · Stoa console";
  }, []);

  return (
    <main className="sign-in">
      <Wordmark />
      <div className="card stack">
        <h1>Sign in</h1>
        {hasExpired && (
          <Notice tone="info">Your session has ended. Sign in to go back to where you were.</Notice>
        )}
        <Form
          read={({ text, verbatim }) => ({ email: text("email"), password: verbatim("password") })}
          send={signIn}
          submitLabel="Sign in"
        >
          <Input name="email" label="Email" type="email" autoComplete="username" autoFocus />
          <Input name="password" label="Password" type="password" autoComplete="current-password" />
        </Form>
      </div>
    </main>
  );
}
