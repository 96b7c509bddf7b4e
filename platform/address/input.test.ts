import { expect, it } from "vitest";
import { regionKey } from "./countries.js";
import { addressInput } from "./input.js";

const base = { name: "Test Buyer", line1: "1 Example Street", city: "Town" };

it.each([
  [{ country: "HK" }, {}],
  [{ country: "QA", postalCode: " " }, { postalCode: undefined }],
  [
    { country: " us ", region: "ca", postalCode: " 94103 ", city: " San  Francisco " },
    { country: "US", region: "CA", postalCode: "94103", city: "San Francisco" },
  ],
  [{ country: "US", region: "New York", postalCode: "10001-1234" }, {}],
  [{ country: "GB", postalCode: "sw1a  1aa" }, { postalCode: "SW1A 1AA" }],
  [{ country: "DE", postalCode: "10 115" }, { postalCode: "10115" }],
  [
    { country: "JP", name: "山田\u3000花子", region: "東京都", postalCode: "１００－０００１" },
    { postalCode: "100-0001" },
  ],
  [{ country: "JP", postalCode: "100-0001" }, {}],
  [{ country: "AE", name: "مشتري", line1: "شارع ١", city: "دبي" }, {}],
])("accepts %j", (given, tidied) => {
  expect(addressInput.parse({ ...base, ...given })).toEqual({ ...base, ...given, ...tidied });
});

it.each([
  [{ country: "XX" }, "country"],
  [{ country: "ZZ" }, "country"],
  [{ country: "../US" }, "country"],
  [{ country: "DE" }, "postalCode"],
  [{ country: "US", region: "CA", postalCode: "9410" }, "postalCode"],
  [{ country: "US", postalCode: "94103" }, "region"],
  [{ country: "US", region: "Narnia", postalCode: "94103" }, "region"],
  [{ country: "QA", line1: "  " }, "line1"],
  [{ country: "QA", name: "two\nlines" }, "name"],
])("refuses %j at %s", (given, field) => {
  const { error } = addressInput.safeParse({ ...base, ...given });
  expect(error.issues.map(({ path }) => path)).toEqual([[field]]);
});

it("knows a region by code, name or postal code", () => {
  const places = [
    { region: "qc" },
    { region: "Québec" },
    { region: "quebec" },
    { postalCode: "H2X 1Y4" },
  ];
  expect(places.map((place) => regionKey({ ...place, country: "CA" }))).toEqual(
    Array(4).fill("QC"),
  );
});
