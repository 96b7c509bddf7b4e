/** Has the shape of stoa.common.v1.Address. */
export interface Address {
  name: string;
  line1: string;
  line2?: string;
  city: string;
  region?: string;
  postalCode?: string;
  country: string;
}

/** Only the address's own fields, in a fixed order: what is stored and compared. */
export function plainAddress(address: Address): Address {
  const { name, line1, line2, city, region, postalCode, country } = address;
  return { name, line1, line2, city, region, postalCode, country };
}

export function isSameAddress(left: Address, right: Address): boolean {
  return JSON.stringify(plainAddress(left)) === JSON.stringify(plainAddress(right));
}
