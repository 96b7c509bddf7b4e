import type { Problem } from "../api/use-action.js";

export const quantityProblem: Problem = {
  field: ["quantity"],
  message: "Give a whole number from 1 to 9999.",
};

/** Anything else would be refused as a malformed request, with no word on the field. */
export function readQuantity(text: string): number | undefined {
  const quantity = Number(text);
  return Number.isInteger(quantity) && quantity >= 1 && quantity <= 9999 ? quantity : undefined;
}
