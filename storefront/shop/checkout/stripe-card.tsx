import type { Stripe, StripeElements } from "@stripe/stripe-js";
import { type MutableRefObject, useEffect, useRef, useState } from "react";
import { Failure, Loading } from "../../design/states.js";
import { startStripe } from "./stripe.js";
import { stripeAmountOf } from "./stripe-amount.js";

/** Turns the card that was typed into a PaymentMethod, whose id is the checkout's token. */
export type CollectCard = () => Promise<{ token: string } | { problem: string }>;

interface StripeCardProps {
  publishableKey: string;
  total: { amount: string; currency: string };
  /** Set for as long as the form is on screen. */
  collect: MutableRefObject<CollectCard | undefined>;
}

/** Stripe's Payment Element. The card's number stays in Stripe's frame. */
export function StripeCard({ publishableKey, total, collect }: StripeCardProps) {
  const container = useRef<HTMLDivElement>(null);
  const [stripe, setStripe] = useState<Stripe>();
  const [hasFailed, setFailed] = useState(false);
  // Only wallets show this amount, and they are off. What is charged is the order's total.
  const [firstTotal] = useState(total);

  useEffect(() => {
    if (!hasFailed) {
      startStripe(publishableKey).then(setStripe, () => setFailed(true));
    }
  }, [publishableKey, hasFailed]);

  useEffect(() => {
    if (!stripe || !container.current) {
      return;
    }
    const elements = createElements(stripe, firstTotal);
    const element = elements.create("payment", {
      wallets: { applePay: "never", googlePay: "never", link: "never" },
    });
    element.mount(container.current);
    collect.current = () => createPaymentMethod(stripe, elements);
    return () => {
      collect.current = undefined;
      element.destroy();
    };
  }, [stripe, firstTotal, collect]);

  if (hasFailed) {
    return (
      <Failure message="The card form could not be loaded." onRetry={() => setFailed(false)} />
    );
  }
  return stripe ? <div ref={container} /> : <Loading label="Loading the card form" />;
}

/** These must agree with the PaymentIntent that the payments domain makes. */
function createElements(stripe: Stripe, total: StripeCardProps["total"]): StripeElements {
  return stripe.elements({
    mode: "payment",
    amount: stripeAmountOf(total),
    currency: total.currency.toLowerCase(),
    captureMethod: "manual",
    paymentMethodCreation: "manual",
    allowedPaymentMethodTypes: ["card"],
    appearance: { variables: { colorPrimary: "#23413a", borderRadius: "8px" } },
  });
}

async function createPaymentMethod(
  stripe: Stripe,
  elements: StripeElements,
): ReturnType<CollectCard> {
  const checked = await elements.submit();
  const { error, paymentMethod } = checked.error
    ? { error: checked.error, paymentMethod: undefined }
    : await stripe.createPaymentMethod({ elements });
  return paymentMethod
    ? { token: paymentMethod.id }
    : { problem: error?.message ?? "Check the card’s details." };
}
