import { regionKey } from "#platform/address/countries";

export interface Destination {
  country: string;
  region?: string;
  postalCode?: string;
}

export interface Zone {
  id: string;
  name: string;
  countries: { country: string; regions: string[] }[];
}

/** Where a method goes: everywhere, if it has neither countries nor a zone. */
export interface Coverage {
  countries: string[];
  zone?: Zone;
}

export function covers({ countries, zone }: Coverage, destination: Destination): boolean {
  if (zone) {
    return isInZone(zone, destination);
  }
  return countries.length === 0 || countries.includes(destination.country);
}

function isInZone(zone: Zone, destination: Destination): boolean {
  const { country } = destination;
  const regions = zone.countries.find((entry) => entry.country === country)?.regions;
  if (!regions) {
    return false;
  }
  const wanted = regionKey(destination);
  return (
    regions.length === 0 || regions.some((region) => regionKey({ country, region }) === wanted)
  );
}
