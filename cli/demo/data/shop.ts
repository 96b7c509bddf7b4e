import { campKitchen } from "./camp-kitchen.js";
import { fieldKit } from "./field-kit.js";
import { packsAndShelter } from "./packs-and-shelter.js";
import { trailClothing } from "./trail-clothing.js";

/** The default listing shows their products in this order. */
export const collections = [campKitchen, trailClothing, packsAndShelter, fieldKit];

export const plentifulStock = 500;

export interface DemoShippingMethod {
  name: string;
  /** Everywhere when absent. */
  countries?: string[];
  dollars: number;
  freeAboveDollars?: number;
  /** Cheaper rates for parcels up to these weights. */
  lightParcels?: { upToGrams: number; dollars: number }[];
  minDays: number;
  maxDays: number;
}

export const shippingMethods: DemoShippingMethod[] = [
  { name: "Standard", dollars: 6, freeAboveDollars: 100, minDays: 4, maxDays: 9 },
  {
    name: "Express",
    countries: ["US", "CA", "GB", "DE", "FR", "JP"],
    dollars: 35,
    lightParcels: [
      { upToGrams: 1000, dollars: 15 },
      { upToGrams: 5000, dollars: 24 },
    ],
    minDays: 1,
    maxDays: 3,
  },
];

const included = { includedInPrice: true, appliesToShipping: true };

export const taxRates = [
  { name: "Sales tax", country: "US", region: "CA", percent: "7.25" },
  { name: "Sales tax", country: "US", region: "NY", percent: "4", appliesToShipping: true },
  { name: "VAT", country: "GB", percent: "20", ...included },
  { name: "VAT", country: "DE", percent: "19", ...included },
  { name: "Consumption tax", country: "JP", percent: "10", ...included },
];

export const discount = { code: "WELCOME10", percentOff: "10" };

export const customer = { email: "customer@example.com", name: "Demo Customer" };

export const customerAddress = {
  name: customer.name,
  line1: "1 Example Street",
  city: "Sacramento",
  region: "CA",
  postalCode: "95814",
  country: "US",
};

export const staff = { email: "staff@example.com", name: "Demo Staff" };
