import type { VerifiedCall } from "#platform/rpc/method";
import { customerIdOf, usableCart } from "./access.js";
import type { Context } from "./context.js";
import { editCart, isRepeatedEdit } from "./edit-cart.js";
import { type Cart, findCart } from "./store.js";

export async function applyDiscountCode(
  context: Context,
  { cartId, code, idempotencyKey }: { cartId: string; code: string; idempotencyKey?: string },
  call: VerifiedCall,
): Promise<Cart> {
  const { principal } = call;
  const edit = { cartId, principal, idempotencyKey, request: `apply ${code}` };
  const cart = usableCart(principal, await findCart(context.database.sql, cartId));
  // A replay succeeds even if the code has been used up since, or pricing is down.
  if (await isRepeatedEdit(context.database.sql, edit)) {
    return cart;
  }
  const { currency } = cart;
  const buyer = { customerId: customerIdOf(principal) };
  const checked = await context.pricing.checkDiscountCode({ code, currency, buyer }, call);
  return editCart(context, edit, () => ({ discountCode: checked.code }));
}
