import { z } from "zod";
import { addressInput } from "#platform/address/input";
import { decimalMoneyInput } from "#platform/money/input";
import { optionalEnumInput } from "#platform/rpc/enums";
import { idInput } from "#platform/validation/ids";
import { distinct } from "#platform/validation/lists";
import { mostLines, quantityInput } from "#platform/validation/numbers";
import { emailInput, idempotencyKeyInput, optionalText, text } from "#platform/validation/text";
import { optionalHttpUrlInput } from "#platform/validation/url";
import { OrderStatus } from "#proto/orders/v1/order_pb";

const optionalEmail = optionalText(254).pipe(emailInput.optional());

const cardNumber = /^(\d[ -]?){12,19}$/;

export const previewInput = z.object({
  cartId: idInput,
  email: optionalEmail,
  shippingAddress: addressInput.optional(),
  shippingMethodId: idInput.optional(),
});

export const checkoutInput = previewInput.extend({
  idempotencyKey: idempotencyKeyInput,
  payment: z.object({
    provider: text(50),
    token: optionalText(1000).refine((token) => !cardNumber.test(token ?? ""), {
      error: "Send the provider's token, never a card number.",
    }),
  }),
  expectedTotal: decimalMoneyInput().optional(),
});

export const filterInput = z
  .object({
    status: optionalEnumInput(OrderStatus),
    customerId: idInput.optional(),
    number: z
      .string()
      .trim()
      .regex(/^\d{1,18}$/, { error: "Use an order's number, such as 1001." })
      .optional(),
    email: optionalEmail,
    stuck: z.boolean().optional(),
    addressHeld: z.boolean().optional(),
  })
  .optional();

const selectionInput = z
  .object({
    lines: z
      .array(z.object({ lineId: idInput, quantity: quantityInput }))
      .max(mostLines)
      .check(distinct("lineId", "Give each line once.")),
  })
  .optional();

export const shipInput = z.object({
  orderId: idInput,
  idempotencyKey: idempotencyKeyInput,
  selection: selectionInput,
  carrier: optionalText(100),
  trackingNumber: optionalText(100),
  trackingUrl: optionalHttpUrlInput,
});

export const refundInput = z.object({
  orderId: idInput,
  idempotencyKey: idempotencyKeyInput,
  selection: selectionInput,
  includeShipping: z.boolean().optional(),
  restock: z.boolean().optional(),
  shippedFirst: z.boolean().default(false),
});
