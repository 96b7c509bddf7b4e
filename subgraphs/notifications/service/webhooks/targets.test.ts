import { describe, expect, it } from "vitest";
import { endpointInput } from "./endpoint-input.js";
import { isPublicAddress, publicOnly } from "./targets.js";

// These are only ever classified. Nothing here looks up a name or opens a socket.

describe("an address", () => {
  it.each(["8.8.8.8", "172.32.0.1", "2606:4700::1111", "::ffff:8.8.8.8"])("%s is public", (text) =>
    expect(isPublicAddress(text)).toBe(true),
  );

  it.each([
    ...["0.0.0.0", "127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1"],
    ...["100.64.0.1", "198.18.0.1", "224.0.0.1", "255.255.255.255"],
    ...["::", "::1", "fe80::1", "fe80::1%eth0", "fd00::1", "fec0::1", "ff02::1", "2001:db8::1"],
    ...["::ffff:127.0.0.1", "::ffff:a00:1", "::7f00:1", "64:ff9b::a00:1", "2002:a00:1::"],
    ...["", "example.com"],
  ])("%s is not", (text) => expect(isPublicAddress(text)).toBe(false));
});

describe("an endpoint's URL", () => {
  const parse = (url: string, allowPrivate = false) =>
    endpointInput({ allowPrivate }).safeParse({ url, topics: ["order.updated"] });

  it.each([
    ...["localhost:8080", "LOCALHOST.", "app.localhost", "127.1", "0x7f.1", "2130706433"],
    ...["10.0.0.1", "[::1]", "[::ffff:192.168.0.1]"],
  ])("on %s is refused unless private targets are allowed", (host) => {
    expect(parse(`http://${host}/`).error?.issues).toMatchObject([
      { path: ["url"], message: expect.stringContaining("STOA_WEBHOOK_ALLOW_PRIVATE") },
    ]);
    expect(parse(`http://${host}/`, true).success).toBe(true);
  });

  it.each(["", "example.com", "http://", "ftp://example.com", "https://a:b@example.com", "a\0"])(
    "%j is never valid",
    (url) => expect(parse(url, true).error?.issues[0].path).toEqual(["url"]),
  );

  it("is normalized", () => {
    expect(parse(" HTTPS://Example.com:443/A?b=1#c ").data?.url).toBe("https://example.com/A?b=1");
  });
});

describe("a guarded lookup", () => {
  const answerTo = (...answer) =>
    new Promise((resolve) => {
      const lookup = publicOnly((_name, _options, done) => done(null, ...answer));
      lookup("shop.test", {}, (error, found) => resolve(error?.message ?? found));
    });

  it("passes public addresses on, in both of Node's forms", async () => {
    expect(await answerTo("8.8.8.8", 4)).toBe("8.8.8.8");
    expect(await answerTo([{ address: "8.8.8.8" }])).toEqual([{ address: "8.8.8.8" }]);
  });

  it("fails if any one address is private", async () => {
    expect(await answerTo("10.0.0.1", 4)).toMatch(/not a public/);
    expect(await answerTo([{ address: "8.8.8.8" }, { address: "::1" }])).toMatch(/not a public/);
  });
});
