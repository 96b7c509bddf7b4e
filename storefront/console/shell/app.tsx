import { ApolloProvider } from "@apollo/client/react";
import { useEffect } from "react";
import { Router } from "wouter";
import { Failure, Loading } from "../../design/states.js";
import { client } from "../api/client.js";
import { checkSession, useSession } from "../api/session.js";
import { Shell } from "./shell.js";
import { SignInPage } from "./sign-in-page.js";

/** Signing in has no address of its own, so it ends on the page that was asked for. */
export function App() {
  const session = useSession();
  useEffect(() => void checkSession(), []);

  switch (session.state) {
    case "unknown":
      return <Loading />;
    case "unreachable":
      return (
        <main>
          <Failure
            title="The shop is not answering"
            message="Try again in a moment."
            onRetry={checkSession}
          />
        </main>
      );
    case "signed-in":
      return (
        <ApolloProvider client={client}>
          <Router base="/console">
            <Shell staff={session.staff} />
          </Router>
        </ApolloProvider>
      );
    default:
      return <SignInPage hasExpired={session.state === "expired"} />;
  }
}
