import { z } from "zod";
import { decimalMoneyInput } from "#platform/money/input";
import { idInput } from "#platform/validation/ids";
import { wholeNumber } from "#platform/validation/numbers";
import { text } from "#platform/validation/text";
import { timestampInput } from "#platform/validation/time";
import type { DiscountTerms } from "./discount.js";
import { percentInput } from "./percent.js";

const limitInput = wholeNumber(1, 2 ** 31 - 1).optional();

const fields = z.object({
  code: text(64),
  percentOff: percentInput.optional(),
  amountOff: decimalMoneyInput().optional(),
  freeShipping: z.boolean().default(false),
  startsAt: timestampInput.optional(),
  endsAt: timestampInput.optional(),
  minimumSubtotal: decimalMoneyInput().optional(),
  productIds: z.array(idInput).max(1000),
  usageLimit: limitInput,
  perCustomerLimit: limitInput,
  active: z.boolean().default(true),
});

type Fields = z.output<typeof fields>;

/** A stoa.pricing.v1.DiscountInput. */
export const discountInput = fields.transform((given, context) => {
  for (const { path, message } of rulesFor(given).filter(({ isBroken }) => isBroken)) {
    context.addIssue({ code: "custom", path, message });
  }
  return toTerms(given);
});

function rulesFor(given: Fields) {
  const { percentOff, amountOff, freeShipping, minimumSubtotal, startsAt, endsAt } = given;
  return [
    {
      isBroken: percentOff === undefined && !amountOff && !freeShipping,
      path: ["percentOff"],
      message: "Give a percentage off, an amount off or free shipping.",
    },
    {
      isBroken: percentOff !== undefined && amountOff,
      path: ["amountOff"],
      message: "Give a percentage off or an amount off, not both.",
    },
    { isBroken: percentOff === 0n, path: ["percentOff"], message: "Use a percentage above 0." },
    {
      isBroken: amountOff?.minorUnits === 0n,
      path: ["amountOff", "amount"],
      message: "Use an amount above 0.",
    },
    {
      isBroken: amountOff && minimumSubtotal && amountOff.currency !== minimumSubtotal.currency,
      path: ["minimumSubtotal", "currency"],
      message: "Use the currency of the amount off.",
    },
    {
      isBroken: startsAt && endsAt && endsAt <= startsAt,
      path: ["endsAt"],
      message: "Use a time after the start.",
    },
  ];
}

function toTerms(given: Fields): DiscountTerms {
  const { code, freeShipping, active, amountOff, minimumSubtotal } = given;
  return {
    code,
    freeShipping,
    active,
    percentOff: given.percentOff ?? null,
    amountOff: amountOff?.minorUnits ?? null,
    minimumSubtotal: minimumSubtotal?.minorUnits ?? null,
    currency: (amountOff ?? minimumSubtotal)?.currency ?? null,
    productIds: [...new Set(given.productIds)],
    startsAt: given.startsAt ?? null,
    endsAt: given.endsAt ?? null,
    usageLimit: given.usageLimit ?? null,
    perCustomerLimit: given.perCustomerLimit ?? null,
  };
}
