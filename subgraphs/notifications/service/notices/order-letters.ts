import { formatMoney, money, sum } from "#platform/money/money";
import type { Order, Refund } from "#proto/orders/v1/order_pb";
import { type Letter, present } from "./letter.js";
import {
  describeAddress,
  describePart,
  describePurchase,
  describeTime,
  describeTotals,
} from "./phrases.js";

export function confirmedLetter(order: Order): Letter {
  const { number, totals, shipping, shippingAddress } = order;
  return {
    title: `Order ${number} is confirmed`,
    paragraphs: present(
      "Thank you for your order.",
      describePurchase(order),
      totals && describeTotals(totals),
      shipping &&
        shippingAddress &&
        `It goes by ${shipping.methodName} to:\n${describeAddress(shippingAddress)}`,
    ),
  };
}

export function paymentInstructionsLetter(order: Order): Letter {
  const { number, totals, paymentInstructions, paymentDueAt } = order;
  return {
    title: `Order ${number} is waiting for your payment`,
    paragraphs: present(
      totals?.total && `Please transfer ${formatMoney(totals.total)}.`,
      paymentInstructions,
      paymentDueAt && `The order lapses if it is still unpaid on ${describeTime(paymentDueAt)}.`,
      describePurchase(order),
    ),
  };
}

export function addressHoldLetter({ number, shippingAddress, addressHold }: Order): Letter {
  const newerAddress = addressHold?.newerAddress;
  return {
    title: `Confirm the address for order ${number}`,
    paragraphs: present(
      "Your saved address changed shortly before you ordered, and the order has the earlier one.",
      shippingAddress && `On the order:\n${describeAddress(shippingAddress)}`,
      newerAddress && `In your address book:\n${describeAddress(newerAddress)}`,
      "Open the order in your account and confirm where it should go. It will not ship until then.",
    ),
  };
}

/** Also tells of `refunds`, whether or not the money is back yet. */
export function cancelledLetter(order: Order, refunds: Refund[]): Letter {
  const { number, closingReason } = order;
  return {
    title: `Order ${number} is cancelled`,
    paragraphs: present(
      "Your order is cancelled.",
      closingReason && `Reason: ${closingReason}`,
      describeRefunds(refunds) ?? "Anything that you paid for it is returned to you.",
      describePurchase(order),
    ),
  };
}

export function failedLetter(order: Order): Letter {
  const { number, closingReason } = order;
  return {
    title: `Order ${number} could not be completed`,
    paragraphs: present(
      "We could not complete your order, and nothing will be sent.",
      closingReason && `Reason: ${closingReason}`,
      "Any charge or hold on your card is released. If you sent a transfer, please contact us.",
      describePurchase(order),
    ),
  };
}

export function refundLetter(order: Order, refund: Refund): Letter {
  const items = present(describePart(order, refund.lines), refund.includesShipping && "Shipping");
  return {
    title: `Your refund for order ${order.number}`,
    paragraphs: present(describeRefunds([refund]), items.join("\n")),
  };
}

function describeRefunds(refunds: Refund[]): string | undefined {
  const amounts = refunds.flatMap(({ amount }) => (amount?.minorUnits ? [amount] : []));
  const [first] = amounts;
  if (!first) {
    return undefined;
  }
  const total = money(sum(amounts.map(({ minorUnits }) => minorUnits)), first.currency);
  const verb = refunds.every(({ completedAt }) => completedAt) ? "have refunded" : "are refunding";
  return `We ${verb} ${formatMoney(total)}. It may take a few days to reach you.`;
}
