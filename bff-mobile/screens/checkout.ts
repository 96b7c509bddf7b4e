import { degradedIn } from "#platform/bff/degraded";
import { CheckoutPreviewDocument } from "../operations.generated.js";
import type { QueryResolvers } from "../types.generated.js";
import { outsideInput, rethrowWithOwnPaths } from "../user-errors.js";

export const checkout: QueryResolvers["checkout"] = async (_root, args, { gateway, call }) => {
  const hasToken = call.token !== undefined;
  const answer = await gateway
    .query(CheckoutPreviewDocument, { input: args, hasToken }, call)
    .catch(rethrowWithOwnPaths);
  const preview = answer.require("checkoutPreview");
  if (!preview) {
    return null;
  }
  const { totals } = preview;
  return {
    shippingAddress: preview.shippingAddress,
    savedAddresses: hasToken ? answer.data.me?.addresses : [],
    shippingOptions: preview.shippingOptions.map(({ method, price, ...days }) => ({
      methodId: method.id,
      name: method.name,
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
    problems: preview.problems.map(outsideInput),
    degraded: degradedIn(answer),
  };
};
