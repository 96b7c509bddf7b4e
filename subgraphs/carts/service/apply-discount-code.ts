import type { VerifiedCall } from "#platform/rpc/method";
import { customerIdOf, usableCart } from "./access.js";
import type { Context } from "./context.js";
import { editCart } from "./edit-cart.js";
import { type Cart, findCart } from "./store.js";

export async function applyDiscountCode(
  context: Context,
  { cartId, code }: { cartId: string; code: string },
  call: VerifiedCall,
): Promise<Cart> {
  const { principal } = call;
  const { currency } = usableCart(principal, await findCart(context.database.sql, cartId));
  const buyer = { customerId: customerIdOf(principal) };
  const checked = await context.pricing.checkDiscountCode({ code, currency, buyer }, call);
  return editCart(context, { cartId, principal }, () => ({ discountCode: checked.code }));
}
