import { existsSync, lchownSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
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
  /** Inside `directory`. It need not exist yet. */
  cluster: string;
}): Promise<Account> {
  const { binary, directory, cluster } = options;
  if (process.getuid?.() !== 0) {
    return { command: (file, args) => ({ file, args }), own() {} };
  }
  const { uid, gid } = existsSync(cluster) ? statSync(cluster) : { uid: 0, gid: 0 };
  const candidates =
    uid === 0 ? [rootInDisguise, ...otherUser(nobody, nobody)] : otherUser(uid, gid);
  const check = ["-c", 'test -x "$0" && test -w "$1"', binary, directory];
  for (const account of candidates) {
    account.own(directory);
    if (await succeeds(account.command("/bin/sh", check))) {
      if (existsSync(cluster) && statSync(directory).uid !== uid) {
        handOver(cluster, account);
      }
      return account;
    }
  }
  throw new SetupError(
    `PostgreSQL refuses root, and no other user can reach both ${binary} and ${directory}. ` +
      "Run Stoa as an ordinary user who owns them, or set STOA_DATABASE_URL.",
  );
}

/** The cluster's own folder goes last, so that an interrupted handover is done again. */
function handOver(cluster: string, account: Account): void {
  for (const file of readdirSync(cluster, { recursive: true, encoding: "utf8" })) {
    account.own(join(cluster, file));
  }
  account.own(cluster);
}

/** In a user namespace, root has another id but still owns its files and its 0700 directories. */
const rootInDisguise: Account = {
  command: (file, args) => ({
    file: "unshare",
    args: ["--user", "--map-user=1000", "--map-group=1000", file, ...args],
  }),
  own: (path) => lchownSync(path, 0, 0),
};

/** First with no privilege, then with the one that lets it pass through root's directories. */
function otherUser(uid: number, gid: number): Account[] {
  const own = (path: string) => lchownSync(path, uid, gid);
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
