import { z } from "zod";

/** The most units of one variant in a cart or an order. */
export const largestQuantity = 9999;

/** The most lines in a cart or an order. */
export const mostLines = 250;

export function wholeNumber(least: number, most: number) {
  const error = `Use a whole number from ${least} to ${most}.`;
  return z.number().min(least, { error }).max(most, { error });
}

export const quantityInput = wholeNumber(1, largestQuantity);
