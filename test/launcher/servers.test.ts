import { connect } from "node:net";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Infrastructure, startInfrastructure } from "#test/infrastructure";
import { query } from "./observe.js";

let infrastructure: Infrastructure;

beforeAll(async () => {
  infrastructure = await startInfrastructure(["first", "second"]);
});
afterAll(() => infrastructure.dispose());

function natsGreeting(): Promise<string> {
  const { hostname, port } = new URL(infrastructure.environment.STOA_NATS_URL);
  return new Promise((resolve, reject) => {
    const socket = connect(Number(port), hostname).once("error", reject);
    socket.once("data", (data) => {
      socket.destroy();
      resolve(String(data));
    });
  });
}

test("a domain's role cannot open another domain's database", async () => {
  const { STOA_FIRST_DATABASE_URL, STOA_SECOND_DATABASE_URL } = infrastructure.environment;
  const crossed = new URL(STOA_FIRST_DATABASE_URL);
  crossed.pathname = new URL(STOA_SECOND_DATABASE_URL).pathname;
  await expect(query(crossed.href, "select")).rejects.toThrow("permission denied for database");
});

test("PostgreSQL refuses a wrong password", async () => {
  const url = new URL(infrastructure.environment.STOA_FIRST_DATABASE_URL);
  url.password = "wrong";
  await expect(query(url.href, "select")).rejects.toThrow("password authentication failed");
});

test("a domain may add extensions, and letters beyond ASCII have case and trigrams", async () => {
  const url = infrastructure.environment.STOA_FIRST_DATABASE_URL;
  await query(url, "create extension pg_trgm");
  const rows = await query(
    url,
    `select lower('ÉЖΩ') as lowered,
            'ÄPFEL' ilike 'äp%' as matches,
            similarity('Привет', 'привет') as similarity,
            to_tsvector('simple', 'Чай—Öl')::text as words`,
  );
  expect(rows).toEqual([{ lowered: "éжω", matches: true, similarity: 1, words: "'öl':2 'чай':1" }]);
});

test("NATS asks for a password, stops, and comes back with JetStream", async () => {
  await infrastructure.stopNats();
  await expect(natsGreeting()).rejects.toThrow("ECONNREFUSED");
  await infrastructure.startNats();
  const greeting = JSON.parse((await natsGreeting()).slice("INFO ".length));
  expect(greeting).toMatchObject({ auth_required: true, jetstream: true, host: "127.0.0.1" });
});
