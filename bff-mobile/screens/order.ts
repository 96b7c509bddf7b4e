import { degradedIn } from "#platform/bff/degraded";
import type { Context } from "../models.js";
import {
  OrderDocument,
  OrderUpdatedDocument,
  type WholeOrderFragment,
} from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { toSummary } from "./order-history.js";

export const order: QueryResolvers["order"] = async (_root, args, { gateway, call }) => {
  const answer = await gateway.query(OrderDocument, args, call);
  const found = answer.require("order");
  return found && toOrderScreen(found, answer);
};

export async function* watchOrder(id: string, { gateway, call }: Context) {
  for await (const answer of gateway.subscribe(OrderUpdatedDocument, { id }, call)) {
    const found = answer.require("orderUpdated");
    yield { orderUpdated: found && toOrderScreen(found, answer) };
  }
}

export function toOrderScreen(order: WholeOrderFragment, answer: { unavailable: string[] }) {
  return {
    ...order,
    ...toSummary(order),
    lines: order.lines.map(toLine),
    addressHeld: order.addressHold !== null,
    newerAddress: order.addressHold?.newerAddress,
    payment: order.payment && toPayment(order.payment),
    // The catalog only adds other sizes of a picture that the order has.
    degraded: degradedIn(answer, { variant: [] }),
  };
}

/** The order keeps the picture's address. The catalog, when it answers, adds the other sizes. */
function toLine({ imageUrl, variant, total, ...line }: WholeOrderFragment["lines"][number]) {
  const images = variant?.product.images ?? [];
  const known = images.find(({ url }) => url === imageUrl);
  const picture = known ?? (imageUrl ? { url: imageUrl } : undefined);
  return { ...line, total: total.amount, picture, images };
}

function toPayment({ status, refunded, action }: NonNullable<WholeOrderFragment["payment"]>) {
  return {
    status,
    refunded: refunded.amount,
    action: action?.kind,
    clientSecret: action?.clientSecret,
    instructions: action?.instructions,
  };
}
