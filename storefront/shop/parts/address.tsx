import type { AddressFragment, AddressInput } from "../operations.generated.js";

export function AddressText({ address }: { address: AddressFragment }) {
  const { name, line1, line2, city, region, postalCode, countryName } = address;
  const town = [city, region, postalCode].filter(Boolean).join(" ");
  return (
    <address className="lines">
      {[name, line1, line2, town, countryName].filter(Boolean).join("\n")}
    </address>
  );
}

export function toAddressInput(address: AddressFragment): AddressInput {
  const { name, line1, line2, city, region, postalCode, country } = address;
  return { name, line1, line2, city, region, postalCode, country };
}
