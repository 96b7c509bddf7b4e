// `npm run data-set`: writes test/release/<version>/, and shows that it opens now and years on.
import { execFileSync } from "node:child_process";
import { createPrivateKey } from "node:crypto";
import * as fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { commerce } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { launchShop, projectRoot } from "#test/launcher";
import { readManifest } from "../../../cli/checkout.js";
import { secretsFile } from "../../../cli/data/secrets.js";
import { domains } from "../../../subgraphs/registry.js";
import { type Answers, filesOf, readDataSet, versions } from "../data-set.js";
import { expectToOpenWhole, untilUp } from "../open-data-set.js";
import { backdate } from "./backdate.js";
import { fillShop } from "./fill-shop.js";
import { finishWork, leaveWorkUnfinished } from "./interrupt.js";
import { recordAnswers } from "./questions.js";

const { version } = readManifest();
const scratch = fs.mkdtempSync(join(tmpdir(), "stoa-test-"));
// Under root, PostgreSQL may run as another user.
fs.chmodSync(scratch, 0o711);

afterAll(() => fs.rmSync(scratch, { recursive: true }));

test(`writes the data set of ${version}`, async () => {
  const refusal = `${version} has a data set. Raise the version, or delete one that was never released.`;
  expect(versions, refusal).not.toContain(version);
  const shop = await launchWithTestSecrets();
  const made = await fillShop(shop);
  const work = await leaveWorkUnfinished(shop);
  const backup = join(scratch, "backup");
  expect(await shop.stoa("backup", backup)).toMatchObject({ code: 0 });
  await finishWork(shop, work);
  const { customer, apiKey } = made;
  const questions = await recordAnswers(shop, { ...made, ...work });
  save(backup, { customer, apiKey, unfinished: work.unfinished, questions });
});

test("it opens whole", () => expectToOpenWhole(readDataSet(version)));

test("it opens whole when everything in it has expired", async () => {
  await expectToOpenWhole(await backdate(readDataSet(version), join(scratch, "backdated")));
});

async function launchWithTestSecrets() {
  // The PKCS #8 form of an Ed25519 key is these bytes, then its 32-byte seed.
  const prefix = Buffer.from("302e020100300506032b657004220420", "hex");
  const key = Buffer.concat([prefix, Buffer.from("a test key that everybody knows.")]);
  const signingKey = createPrivateKey({ key, format: "der", type: "pkcs8" });
  secretsFile(scratch).write({
    signingKey: String(signingKey.export({ format: "pem", type: "pkcs8" })),
    earlierKeys: [],
    sessionSecret: "development-test-session-secret-of-the-data-set",
    postgresPassword: "test-postgres-password",
    natsPassword: "test-nats-password",
    roleSecret: "test-role-secret",
  });
  const backends = domains.filter(({ backend }) => backend).map(({ name }) => name);
  const environment = { STOA_WEBHOOK_ALLOW_PRIVATE: "true" };
  const options = { dataDir: scratch, split: true, empty: true, backends, environment };
  const launched = await launchShop(options);
  onTestFinished(async () => void (await launched.stop()));
  await untilUp(launched, backends);
  const client = { ...graphqlClient(`http://127.0.0.1:${launched.port}/graphql`), ...launched };
  return { ...client, ...commerce(client) };
}

function save(backup: string, answers: Answers): void {
  const bytes = fs.readFileSync(backup);
  const text = JSON.stringify(answers, null, 2);
  const stored = `${gunzipSync(bytes.subarray(bytes.indexOf("\n") + 1))}${text}`;
  const machinePaths = [scratch, projectRoot, `${homedir()}/`];
  expect(machinePaths.filter((path) => stored.includes(path))).toEqual([]);

  const files = filesOf(version);
  fs.mkdirSync(files.folder, { recursive: true });
  fs.writeFileSync(files.backup, bytes);
  fs.writeFileSync(files.answers, text);
  execFileSync("biome", ["format", "--write", files.answers], { cwd: projectRoot });
}
