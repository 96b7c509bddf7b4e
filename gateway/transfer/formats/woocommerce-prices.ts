import type { Row } from "../file/row.js";
import type { PriceDraft } from "./draft.js";
import type { Reading } from "./format.js";

interface Prices {
  prices: PriceDraft[];
  compareAtPrices: PriceDraft[];
}

/** During a sale the sale price is the price, and the regular one is what it is compared with. */
export function readPrices(row: Row, reading: Reading): Prices {
  const { values, findings, givenCurrency, shopCurrency } = reading;
  const currency = givenCurrency ?? shopCurrency;
  const regularCell = row.take("regularPrice");
  const saleCell = row.take("salePrice");
  const regular = values.price(regularCell, currency);
  const offered = values.price(saleCell, currency);
  const sale = offered !== undefined && isSaleOn(row, reading) ? offered : undefined;
  const price = sale ?? regular;
  if (price === undefined) {
    if (regularCell?.value === "") {
      findings.warn(regularCell, "Blank prices, which set no price");
    }
    return { prices: [], compareAtPrices: [] };
  }
  const compareAt = { currency, minorUnits: sale === undefined ? undefined : regular };
  return {
    prices: [{ currency, minorUnits: price }],
    compareAtPrices: saleCell && regular !== undefined ? [compareAt] : [],
  };
}

function isSaleOn(row: Row, reading: Reading): boolean {
  const starts = readDay(row, "saleStarts", reading);
  const ends = readDay(row, "saleEnds", reading);
  const today = new Date().toISOString().slice(0, 10);
  const isOn = (starts ?? today) <= today && today <= (ends ?? today);
  if (!isOn) {
    reading.findings.warn({ row: row.number }, "Sale prices not imported, as their dates are off");
  } else if (ends !== undefined) {
    reading.findings.warn({ row: row.number }, "Sale prices that will not end by themselves");
  }
  return isOn;
}

function readDay(row: Row, field: string, { findings }: Reading): string | undefined {
  const cell = row.take(field);
  if (!cell?.value) {
    return undefined;
  }
  const day = /^\d{4}-\d\d-\d\d/.exec(cell.value)?.[0];
  return day ?? findings.error(cell, "Write the year first, as in 2030-12-31.");
}
