import { findCountry, findRegionCode, regionKey } from "#platform/address/countries";
import { notFound } from "#platform/rpc/not-found";
import { refuse } from "#platform/rpc/refusal";
import type { Db } from "./tables.js";
import { type TaxRate, type TaxRule, wholeCountry } from "./tax-rate.js";
import { removeTaxRate, saveTaxRate } from "./tax-store.js";

interface Place {
  country: string;
  region?: string;
}

export function setTaxRate(db: Db, rate: Place & TaxRule & { name?: string }): Promise<TaxRate> {
  return saveTaxRate(db, { ...rate, ...identify(rate), name: rate.name ?? null });
}

export async function deleteTaxRate(db: Db, place: Place): Promise<TaxRate> {
  const removed = await removeTaxRate(db, identify(place));
  if (!removed) {
    const field = place.region === undefined ? "country" : "region";
    throw notFound("tax rate", [field]);
  }
  return removed;
}

/** A misspelt region is refused where that can be told, since its rate would never be charged. */
function identify({ country, region }: Place) {
  if (region === undefined) {
    return { country, region: null, regionKey: wholeCountry };
  }
  const code = findRegionCode(country, region);
  const key = findCountry(country)?.regions.length ? code : regionKey({ country, region });
  if (!key) {
    throw refuse("INVALID", ["region"], `Enter a region of ${country}, by name or code.`);
  }
  return { country, region: code ?? region, regionKey: key };
}
