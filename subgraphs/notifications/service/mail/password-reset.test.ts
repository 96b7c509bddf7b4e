import { describe, expect, it } from "vitest";
import { passwordResetLetter } from "./password-reset.js";

describe("a reset letter", () => {
  it.each([
    ["https://shop.test/reset?lang=en", "https://shop.test/reset?lang=en&token=a%2Bb"],
    ["https://shop.test/#/reset/{token}", "https://shop.test/#/reset/a%2Bb"],
  ])("links from %s to %s", (page, url) => {
    expect(passwordResetLetter({ token: "a+b" }, page).link?.url).toBe(url);
  });

  it("holds the token alone when there is no page", () => {
    const { paragraphs, link } = passwordResetLetter({ token: "a+b" });
    expect([paragraphs.at(-1), link]).toEqual(["Your reset token:\na+b", undefined]);
  });
});
