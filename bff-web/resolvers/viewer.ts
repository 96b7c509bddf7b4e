import { Code, ConnectError } from "@connectrpc/connect";
import { degradedIn } from "#platform/bff/degraded";
import { hasCode } from "../error-codes.js";
import type { Context } from "../models.js";
import { ViewerDocument, type ViewerQuery } from "../operations.generated.js";
import type { Resolvers, Viewer } from "../types.generated.js";

export const viewerResolvers: Resolvers = {
  Query: {
    viewer: (_root, _args, context) => viewer(context),
  },
  ViewerPayload: {
    viewer: (_payload, _args, context) => viewer(context),
  },
};

/** The header is on every page, so it answers whatever is down. */
async function viewer(context: Context): Promise<Viewer> {
  const { session, formats } = context;
  const answer = await readHeader(context);
  const { me, cart, myCart } = answer.data;
  const degraded = degradedIn(answer, { me: ["ACCOUNT", "NOTIFICATIONS"] });
  const isErased = me === null && !degraded.includes("ACCOUNT");
  if (isErased) {
    await session.end();
  }
  const { account, guestOrders = [] } = session.state;
  return {
    profile: account && (me ?? account.profile),
    cartItemCount: degraded.includes("CART") ? null : ((cart ?? myCart)?.itemCount ?? 0),
    unreadNotificationCount: account ? me?.unreadNotificationCount : 0,
    guestOrderIds: guestOrders.map(({ id }) => id),
    locale: formats.locale,
    timeZone: formats.timeZone,
    degraded,
  };
}

async function readHeader(context: Context): Promise<{ data: ViewerQuery; unavailable: string[] }> {
  const { session, shop } = context;
  const { account, cart } = session.state;
  if (!account && !cart) {
    return { data: {}, unavailable: [] };
  }
  try {
    return await shop.asVisitor.query(ViewerDocument, {
      cartId: cart?.id ?? "",
      hasCart: cart !== undefined,
      isSignedIn: account !== undefined,
      isCustomer: session.isCustomer,
    });
  } catch (error) {
    if (account && !session.state.account) {
      return readHeader(context);
    }
    if (!isOutage(error)) {
      throw error;
    }
    return { data: {}, unavailable: account ? ["me", "cart"] : ["cart"] };
  }
}

/** A gateway that cannot be reached fails as an RPC does. */
function isOutage(error: unknown): boolean {
  return hasCode(error, "UNAVAILABLE") || ConnectError.from(error).code === Code.Unavailable;
}
