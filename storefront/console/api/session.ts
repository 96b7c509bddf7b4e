import { useSyncExternalStore } from "react";

export interface Staff {
  email: string;
  name: string;
  roles: string[];
}

export type Session =
  | { state: "unknown" | "unreachable" | "signed-out" | "expired" }
  | { state: "signed-in"; staff: Staff };

interface Answer {
  staff?: Staff | null;
  errors?: { field: string | null; message: string }[];
}

// The credentials are in a cookie that scripts cannot read. This holds only who they are for.
let session: Session = { state: "unknown" };
const listeners = new Set<() => void>();

export function useSession(): Session {
  return useSyncExternalStore(subscribe, () => session);
}

/** Asks the server who is signed in. Not reaching it signs nobody out. */
export async function checkSession(): Promise<void> {
  const asked = session;
  const { staff } = await request("GET").catch((): Answer => ({}));
  if (session !== asked) {
    return;
  }
  if (staff) {
    change({ state: "signed-in", staff });
  } else if (session.state === "signed-in" && staff === null) {
    change({ state: "expired" });
  } else if (session.state === "unknown" || session.state === "unreachable") {
    change({ state: staff === null ? "signed-out" : "unreachable" });
  }
}

export async function signIn(credentials: { email: string; password: string }) {
  const { staff, errors = [] } = await request("POST", credentials);
  if (staff) {
    change({ state: "signed-in", staff });
  }
  return { userErrors: errors.map(({ field, message }) => ({ field: [field ?? ""], message })) };
}

export async function signOut(): Promise<void> {
  const { staff } = await request("DELETE");
  if (staff !== null) {
    throw new Error("Expected the session to end, but the server kept it.");
  }
  change({ state: "signed-out" });
}

async function request(method: string, body?: object): Promise<Answer> {
  const response = await fetch("/console/session", {
    method,
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
  return response.json();
}

function change(next: Session): void {
  session = next;
  for (const listener of listeners) {
    listener();
  }
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
