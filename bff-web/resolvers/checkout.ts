import { z } from "zod";
import { degradedIn } from "#platform/bff/degraded";
import { hasCode } from "../error-codes.js";
import { noCart, saysCartIsGone, withCart } from "../implicit-cart.js";
import type { Context } from "../models.js";
import {
  CheckoutDocument,
  CheckoutPageDocument,
  type UserErrorFragment,
} from "../operations.generated.js";
import type { Session } from "../session/session.js";
import type { CheckoutPageInput, Resolvers } from "../types.generated.js";

const guestOrdersKept = 5;

const invalidInput = z
  .array(z.object({ code: z.literal("INVALID"), field: z.array(z.string()), message: z.string() }))
  .min(1);

export const checkoutResolvers: Resolvers = {
  Query: {
    async checkoutPage(_root, { input }, context) {
      try {
        return await checkoutPage(context, input ?? {});
      } catch (error) {
        // A mistyped address belongs beside its field, on a page that is still there.
        const refused = hasCode(error, "BAD_USER_INPUT") && error.extensions.userErrors;
        const { data: problems } = invalidInput.safeParse(refused);
        if (!problems) {
          throw error;
        }
        const page = await checkoutPage(context, {});
        return page && { ...page, problems };
      }
    },
  },
  Mutation: {
    async checkout(_root, { input }, context) {
      const { session, shop } = context;
      session.requireWritable();
      const answer = await withCart(
        context,
        (cartId) => shop.asVisitor.mutate(CheckoutDocument, { input: { ...input, cartId } }),
        ({ data }) => saysCartIsGone(data.checkout),
      );
      const { order, orderToken, userErrors = [noCart] } = answer?.data.checkout ?? {};
      if (order && orderToken && !session.isCustomer) {
        keepGuestOrder(session, { id: order.id, token: orderToken });
      }
      return { order, userErrors };
    },
  },
};

async function checkoutPage(context: Context, input: CheckoutPageInput) {
  const { isCustomer } = context.session;
  const read = (cartId: string) =>
    context.shop.asVisitor.query(CheckoutPageDocument, {
      cartId,
      input: { ...input, cartId },
      isCustomer,
    });
  const answer = await withCart(context, read, ({ require }) => !require("cart"));
  const cart = answer?.data.cart;
  const preview = cart?.lines.length ? answer?.require("checkoutPreview") : undefined;
  if (!answer || !cart || !preview) {
    return null;
  }
  return {
    ...cart,
    ...preview,
    problems: preview.problems.map(withinInput),
    needsEmail: !isCustomer,
    savedAddresses: isCustomer ? answer.data.me?.addresses : [],
    paymentProviders: answer.data.paymentProviders,
    degraded: degradedIn(answer),
  };
}

/** A preview names its problems from within the input. */
function withinInput(problem: UserErrorFragment): UserErrorFragment {
  const { field } = problem;
  return !field?.length || field[0] === "input"
    ? problem
    : { ...problem, field: ["input", ...field] };
}

function keepGuestOrder(session: Session, order: { id: string; token: string }): void {
  const others = session.state.guestOrders?.filter(({ id }) => id !== order.id) ?? [];
  session.update({ guestOrders: [order, ...others].slice(0, guestOrdersKept) });
}
