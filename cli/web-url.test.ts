import { expect, test } from "vitest";
import { resetPage } from "./web-url.js";

const settings = { STOA_HOST: "0.0.0.0", STOA_PORT: 5000, STOA_MODE: "development" };

test("reset mail links to the shop's page", () => {
  expect(resetPage({}, settings)).toEqual({
    STOA_PASSWORD_RESET_URL: "http://127.0.0.1:5001/reset-password",
  });
});

test("a page that was given stays, and production gets none", () => {
  expect(resetPage({ STOA_PASSWORD_RESET_URL: "https://example.com/" }, settings)).toEqual({});
  expect(resetPage({}, { ...settings, STOA_MODE: "production" })).toEqual({});
});
