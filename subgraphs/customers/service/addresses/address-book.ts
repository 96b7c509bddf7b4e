import { type Address, isSameAddress } from "#platform/address/address";

export const mostAddresses = 50;

export interface SavedAddress {
  id: string;
  isDefault: boolean;
  address: Address;
}

/** Oldest first. Exactly one is the default, unless there are none. */
export type AddressBook = SavedAddress[];

/** Adds or replaces an entry. The default moves only when another entry claims it. */
export function withAddress(book: AddressBook, entry: SavedAddress): AddressBook {
  const entries = book.some(({ id }) => id === entry.id)
    ? book.map((other) => (other.id === entry.id ? entry : other))
    : [...book, entry];
  return withDefault(entries, entry.isDefault ? entry.id : (defaultOf(book)?.id ?? entry.id));
}

export function withoutAddress(book: AddressBook, id: string): AddressBook {
  const entries = book.filter((entry) => entry.id !== id);
  return withDefault(entries, (defaultOf(entries) ?? entries.at(-1))?.id);
}

export function withDefault(book: AddressBook, id: string | undefined): AddressBook {
  return book.map((entry) => ({ ...entry, isDefault: entry.id === id }));
}

export function isSameBook(left: AddressBook, right: AddressBook): boolean {
  return (
    left.length === right.length &&
    left.every(({ id, isDefault }, index) => {
      const other = right[index];
      return id === other?.id && isDefault === other.isDefault && readAlike(left[index], other);
    })
  );
}

/** By content: a default that moves to a copy of itself sends parcels to the same door. */
export function hasSameDefault(left: AddressBook, right: AddressBook): boolean {
  return readAlike(defaultOf(left), defaultOf(right));
}

function defaultOf(book: AddressBook): SavedAddress | undefined {
  return book.find(({ isDefault }) => isDefault);
}

function readAlike(left?: SavedAddress, right?: SavedAddress): boolean {
  return left && right ? isSameAddress(left.address, right.address) : left === right;
}
