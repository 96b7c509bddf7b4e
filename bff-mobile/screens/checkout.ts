import { CheckoutPreviewDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { rethrowWithOwnPaths, withOwnPaths } from "../user-errors.js";
import { degradedFields } from "./sections.js";

export const checkout: QueryResolvers["checkout"] = async (_root, args, { gateway, call }) => {
  const { address, ...given } = args;
  const hasToken = call.token !== undefined;
  const answer = await gateway
    .query(
      CheckoutPreviewDocument,
      { input: { ...given, shippingAddress: address }, hasToken },
      call,
    )
    .catch(rethrowWithOwnPaths);
  const preview = answer.require("checkoutPreview");
  if (!preview) {
    return null;
  }
  const { totals } = preview;
  return {
    address: preview.shippingAddress,
    savedAddresses: hasToken ? answer.data.me?.addresses : [],
    shippingOptions: preview.shippingOptions.map(({ method, price, ...days }) => ({
      ...method,
      ...days,
      price: price.amount,
    })),
    shippingMethodId: preview.shipping?.method.id,
    paymentProviders: answer.data.paymentProviders,
    currency: totals.total.currency,
    subtotal: totals.subtotal.amount,
    discount: totals.discount.amount,
    shipping: totals.shipping.amount,
    tax: totals.tax.amount,
    taxIncluded: totals.taxIncluded,
    total: totals.total.amount,
    problems: withOwnPaths(preview.problems),
    degraded: degradedFields(answer.unavailable, {
      savedAddresses: "me.addresses",
      paymentProviders: "paymentProviders",
    }),
  };
};
