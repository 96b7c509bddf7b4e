import { expect, it } from "vitest";
import { readSettings } from "#platform/config/settings";
import { createImagePicker } from "./images.js";
import { mobileSettings } from "./settings.js";

const front = (width: number) => ({
  url: `front-${width}`,
  alt: "Front",
  width,
  height: Math.round(width / 1.5),
});
const back = { ...front(500), url: "back", alt: "Back" };
const square = { ...front(600), url: "square", height: 600 };
const images = [front(1600), back, square, front(400), front(800)];
const pick = createImagePicker(undefined);

it.each([
  [1, "front-400"],
  [400, "front-400"],
  [401, "front-800"],
  [1600, "front-1600"],
  [3000, "front-1600"],
])("gives the smallest size of the same picture that covers %i pixels", (width, url) => {
  expect(pick({ picture: images[0], images }, width)).toBe(url);
});

it("keeps to the picture itself when its sizes are unknown or cannot be told apart", () => {
  const twins = [front(1600), front(400), { ...front(400), url: "another" }];
  expect(pick({ picture: twins[0], images: twins }, 100)).toBe("front-1600");
  expect(pick({ picture: { url: "plain", alt: "Front" }, images }, 100)).toBe("plain");
  expect(pick({ picture: null, images }, 100)).toBeUndefined();
});

it("fills in a CDN's template, keeps the address as text and never enlarges", () => {
  const viaCdn = createImagePicker("https://cdn.example/?w={width}&src={url}");
  const picture = { url: "https://a.example/$&{width}.jpg?x=1", width: 900 };
  const address = new URL(viaCdn({ picture, images: [] }, 2000));
  expect(Object.fromEntries(address.searchParams)).toEqual({ w: "900", src: picture.url });
  expect(viaCdn({ picture: images[0], images }, 500)).toBe(
    "https://cdn.example/?w=500&src=front-800",
  );
});

it.each([0, -1, 8193])("refuses a width of %i", (width) => {
  expect(() => pick({ picture: images[0], images }, width)).toThrow("width: Use a whole number");
});

it.each([
  "https://cdn.example/{url}",
  "https://cdn.example/{width}/{url}/{height}",
  "{width}/{url}",
])("refuses the template %s", (STOA_MOBILE_IMAGE_URL_TEMPLATE) => {
  expect(() => readSettings(mobileSettings, { STOA_MOBILE_IMAGE_URL_TEMPLATE })).toThrow(
    "STOA_MOBILE_IMAGE_URL_TEMPLATE is not valid",
  );
});
