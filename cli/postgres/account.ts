import { chownSync, statSync } from "node:fs";
import { SetupError } from "#platform/config/setup-error";
import type { Command } from "../processes/child.js";
import { succeeds } from "../processes/run-tool.js";

const nobody = 65_534;

/** Who PostgreSQL runs as. It refuses to run as root. */
export interface Account {
  command(file: string, args: string[]): Command;
  /** Makes a file the account's own. */
  own(path: string): void;
}

/** Finds an account that can run `binary` and write to `directory`, and gives it the directory. */
export async function chooseAccount(options: {
  binary: string;
  directory: string;
  isEmpty: boolean;
}): Promise<Account> {
  const { binary, directory, isEmpty } = options;
  if (process.getuid?.() !== 0) {
    return { command: (file, args) => ({ file, args }), own() {} };
  }
  const { uid, gid } = statSync(directory);
  const forOwner = uid === 0 ? [rootInDisguise] : otherUser(uid, gid);
  const candidates = isEmpty ? [rootInDisguise, ...otherUser(nobody, nobody)] : forOwner;
  const check = ["-c", 'test -x "$0" && test -w "$1"', binary, directory];
  for (const account of candidates) {
    account.own(directory);
    if (await succeeds(account.command("/bin/sh", check))) {
      return account;
    }
  }
  throw new SetupError(
    `PostgreSQL refuses root, and no other user can reach both ${binary} and ${directory}. ` +
      "Run Stoa as an ordinary user who owns them, or set STOA_DATABASE_URL.",
  );
}

/** In a user namespace, root has another id but still owns its files and its 0700 directories. */
const rootInDisguise: Account = {
  command: (file, args) => ({
    file: "unshare",
    args: ["--user", "--map-user=1000", "--map-group=1000", file, ...args],
  }),
  own: (path) => chownSync(path, 0, 0),
};

/** First with no privilege, then with the one that lets it pass through root's directories. */
function otherUser(uid: number, gid: number): Account[] {
  const own = (path: string) => chownSync(path, uid, gid);
  const passage = [
    `--reuid=${uid}`,
    `--regid=${gid}`,
    "--clear-groups",
    "--securebits=+no_setuid_fixup",
    "--inh-caps=+dac_override",
    "--ambient-caps=+dac_override",
  ];
  return [
    { own, command: (file, args) => ({ file, args, options: { uid, gid } }) },
    { own, command: (file, args) => ({ file: "setpriv", args: [...passage, file, ...args] }) },
  ];
}
