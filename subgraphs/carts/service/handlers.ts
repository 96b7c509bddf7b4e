import { z } from "zod";
import { anyone } from "#platform/auth/principal";
import { readSettings } from "#platform/config/settings";
import { exportMethod } from "#platform/domain/personal-data";
import type { Runtime } from "#platform/domain/runtime";
import { currencyInput } from "#platform/money/input";
import { type Handlers, method } from "#platform/rpc/method";
import { idBatchInput, idInput } from "#platform/validation/ids";
import {
  largestQuantity,
  mostLines,
  quantityInput,
  wholeNumber,
} from "#platform/validation/numbers";
import { idempotencyKeyInput, text } from "#platform/validation/text";
import type { CartsService } from "#proto/carts/v1/carts_pb";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { PricingService } from "#proto/pricing/v1/pricing_pb";
import { mayUse } from "./access.js";
import { addToCart } from "./add-to-cart.js";
import { applyDiscountCode } from "./apply-discount-code.js";
import { completeCart } from "./complete-cart.js";
import type { Context } from "./context.js";
import { createCart, creationKeyInput } from "./create-cart.js";
import { deleteCart, editCart } from "./edit-cart.js";
import { removeLine, setQuantity, setVariantQuantity } from "./lines.js";
import { mergeCart } from "./merge-cart.js";
import { toCart } from "./messages.js";
import { cartsSettings } from "./settings.js";
import { type Cart, findCarts, findLatestCart, listKeptCarts } from "./store.js";
import type { Tables } from "./tables.js";

export function createHandlers(runtime: Runtime<Tables>): Handlers<typeof CartsService> {
  const { database, settings, environment } = runtime;
  const context: Context = {
    database,
    catalog: runtime.client(CatalogService),
    pricing: runtime.serviceClient(PricingService),
    lifeSeconds: readSettings(cartsSettings, environment).STOA_CART_SECONDS,
  };

  return {
    batchGetCarts: method({
      allow: anyone,
      input: z.object({ ids: idBatchInput }),
      async handle({ ids }, { principal }) {
        const carts = await findCarts(database.sql, ids);
        return { carts: carts.filter((cart) => mayUse(principal, cart)).map(toCart) };
      },
    }),
    getMyCart: method({
      allow: ["customer"],
      input: z.object({}),
      async handle(_input, { principal }) {
        const cart = await findLatestCart(database.sql, principal.id);
        return { cart: cart && toCart(cart) };
      },
    }),
    exportCarts: exportMethod(async (customerId) => ({
      carts: (await listKeptCarts(database.sql, customerId)).map(toCart),
    })),
    createCart: method({
      allow: anyone,
      input: z.object({
        currency: currencyInput.default(settings.STOA_CURRENCY),
        idempotencyKey: creationKeyInput.optional(),
      }),
      handle: (input, { principal }) => reply(createCart(context, input, principal)),
    }),
    addToCart: method({
      allow: anyone,
      input: z.object({
        cartId: idInput,
        variantId: idInput,
        quantity: quantityInput.default(1),
        idempotencyKey: idempotencyKeyInput.optional(),
      }),
      handle: (input, call) => reply(addToCart(context, input, call)),
    }),
    setCartLineQuantity: method({
      allow: anyone,
      input: z.object({ cartId: idInput, lineId: idInput, quantity: quantityInput }),
      handle({ cartId, lineId, quantity }, { principal }) {
        const change = ({ lines }: Cart) => ({ lines: setQuantity(lines, lineId, quantity) });
        return reply(editCart(context, { cartId, principal }, change));
      },
    }),
    setCartVariantQuantity: method({
      allow: anyone,
      input: z.object({
        cartId: idInput,
        variantId: idInput,
        quantity: wholeNumber(0, largestQuantity),
        idempotencyKey: idempotencyKeyInput.optional(),
      }),
      handle({ variantId, quantity, ...edit }, { principal }) {
        const request = `set ${quantity} ${variantId}`;
        const change = ({ lines }: Cart) => ({
          lines: setVariantQuantity(lines, { variantId, quantity }),
        });
        return reply(editCart(context, { ...edit, principal, request }, change));
      },
    }),
    removeCartLine: method({
      allow: anyone,
      input: z.object({ cartId: idInput, lineId: idInput }),
      handle({ cartId, lineId }, { principal }) {
        const change = ({ lines }: Cart) => ({ lines: removeLine(lines, lineId) });
        return reply(editCart(context, { cartId, principal }, change));
      },
    }),
    applyDiscountCode: method({
      allow: anyone,
      input: z.object({
        cartId: idInput,
        code: text(),
        idempotencyKey: idempotencyKeyInput.optional(),
      }),
      handle: (input, call) => reply(applyDiscountCode(context, input, call)),
    }),
    removeDiscountCode: method({
      allow: anyone,
      input: z.object({ cartId: idInput, idempotencyKey: idempotencyKeyInput.optional() }),
      handle(input, { principal }) {
        const edit = { ...input, principal, request: "remove code" };
        return reply(editCart(context, edit, () => ({ discountCode: null })));
      },
    }),
    deleteCart: method({
      allow: anyone,
      input: z.object({ id: idInput }),
      handle: ({ id }, { principal }) => reply(deleteCart(context, id, principal)),
    }),
    mergeCart: method({
      allow: ["customer"],
      input: z.object({ guestCartId: idInput }),
      handle: ({ guestCartId }, { principal }) => reply(mergeCart(context, guestCartId, principal)),
    }),
    completeCart: method({
      allow: ["service"],
      input: z.object({
        cartId: idInput,
        round: z.number().nonnegative(),
        lines: z.array(z.object({ variantId: idInput, quantity: quantityInput })).max(mostLines),
      }),
      handle: (input) => completeCart(context, input),
    }),
  };
}

async function reply(cart: Promise<Cart>) {
  return { cart: toCart(await cart) };
}
