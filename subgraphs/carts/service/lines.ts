import { refuse } from "#platform/rpc/refusal";
import { largestQuantity, mostLines } from "#platform/validation/numbers";

export interface Units {
  variantId: string;
  quantity: number;
}

export interface Line extends Units {
  id: string;
}

/** The added line's id is used only if its variant has no line yet. */
export function addLine(lines: Line[], added: Line): Line[] {
  const line = lines.find(({ variantId }) => variantId === added.variantId);
  if (!line && lines.length >= mostLines) {
    throw refuse("INVALID", ["variantId"], `A cart holds at most ${mostLines} different items.`);
  }
  if (!line) {
    return [...lines, added];
  }
  if (line.quantity + added.quantity > largestQuantity) {
    const message = `The cart has ${line.quantity} of these, and holds at most ${largestQuantity}.`;
    throw refuse("INVALID", ["quantity"], message);
  }
  return setQuantity(lines, line.id, line.quantity + added.quantity);
}

export function setQuantity(lines: Line[], lineId: string, quantity: number): Line[] {
  if (!lines.some(({ id }) => id === lineId)) {
    throw refuse("NOT_FOUND", ["lineId"], "This cart has no such line.");
  }
  return lines.map((line) => (line.id === lineId ? { ...line, quantity } : line));
}

/** A quantity of 0 removes the variant's line, if it has one. */
export function setVariantQuantity(lines: Line[], { variantId, quantity }: Units): Line[] {
  const line = lines.find((candidate) => candidate.variantId === variantId);
  if (quantity === 0) {
    return line ? removeLine(lines, line.id) : lines;
  }
  if (!line) {
    throw refuse("NOT_FOUND", ["variantId"], "This item is not in the cart.");
  }
  return setQuantity(lines, line.id, quantity);
}

export function removeLine(lines: Line[], lineId: string): Line[] {
  return lines.filter(({ id }) => id !== lineId);
}

/**
 * A variant in both keeps the larger quantity: whoever adds an item again while signed out most
 * likely wants it once, and a sum would double it unasked. Undefined if the lines do not all fit.
 */
export function mergeLines(saved: Line[], guest: Line[]): Line[] | undefined {
  const kept = saved.map((line) => ({
    ...line,
    quantity: Math.max(line.quantity, quantityOf(guest, line.variantId)),
  }));
  const moved = guest.filter(({ variantId }) => quantityOf(saved, variantId) === 0);
  const lines = [...kept, ...moved].toSorted((left, right) => (left.id < right.id ? -1 : 1));
  return lines.length <= mostLines ? lines : undefined;
}

export function subtractUnits(lines: Line[], bought: Units[]): Line[] {
  return lines
    .map((line) => ({ ...line, quantity: line.quantity - quantityOf(bought, line.variantId) }))
    .filter(({ quantity }) => quantity > 0);
}

export function countItems(lines: Units[]): number {
  return lines.reduce((count, { quantity }) => count + quantity, 0);
}

function quantityOf(units: Units[], variantId: string): number {
  return countItems(units.filter((unit) => unit.variantId === variantId));
}
