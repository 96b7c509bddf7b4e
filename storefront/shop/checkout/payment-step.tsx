import { useRef, useState } from "react";
import { v4 as randomKey } from "uuid";
import { Link } from "wouter";
import { Button } from "../../design/button.js";
import { SelectField } from "../../design/field.js";
import { Notice } from "../../design/states.js";
import { refreshPage } from "../api/client.js";
import type { Action, Problem } from "../api/use-action.js";
import type { CheckoutFragment, CheckoutInput, PaymentInput } from "../operations.generated.js";
import { Choice } from "../parts/choice.js";
import { Form, Problems, type Values } from "../parts/form.js";
import { Section } from "../parts/section.js";
import { isZero } from "../parts/totals.js";
import type { StepProps } from "./step.js";
import { type CollectCard, StripeCard } from "./stripe-card.js";
import type { PlaceOrder } from "./use-place-order.js";

export const paymentFormId = "payment";

/** The providers that this shop has a form for, in the order that it offers them. */
const providerLabels = { stripe: "Card", test: "Test payment", manual: "Bank transfer" };

const testCards = {
  ok: "Is approved",
  decline: "Is declined",
  challenge: "Asks for a challenge",
  "lost-reply": "Is approved, but the reply is lost",
};

interface PaymentStepProps extends StepProps {
  action: Action;
  placeOrder: PlaceOrder;
  /** Whether the total on screen is about to change. */
  isPricing: boolean;
}

export function PaymentStep(props: PaymentStepProps) {
  const { page, action, placeOrder, isPricing } = props;
  const { total } = page.totals;
  const providers = isZero(total) ? [] : offeredProviders(page);
  const [chosenName, setChosenName] = useState<string>();
  const provider = providers.find(({ name }) => name === chosenName) ?? providers[0];
  const collectCard = useRef<CollectCard>();

  async function pay(values: Values): Promise<Problem[]> {
    if (provider?.name !== "stripe") {
      const payment = { provider: provider?.name ?? "none", token: values("token") || undefined };
      return placeOrder(toInput(props, payment));
    }
    const card = (await collectCard.current?.()) ?? { problem: "The card form has not loaded." };
    return "problem" in card
      ? [{ field: null, message: card.problem }]
      : placeOrder(toInput(props, { provider: "stripe", token: card.token }));
  }

  if (!provider && !isZero(total)) {
    return (
      <Section title="Payment">
        <Notice>
          We can’t take payments just now. Your cart is kept, so please try again soon.
        </Notice>
        <p>
          <Button onClick={refreshPage}>Try again</Button>
        </p>
      </Section>
    );
  }
  return (
    <Section title="Payment">
      <Form
        id={paymentFormId}
        action={action}
        fields={page.needsEmail ? ["email"] : []}
        onSubmit={(values) => isPricing || action.run(() => pay(values))}
      >
        {action.problems.length === 0 && (
          <Problems
            problems={page.problems.filter(({ field }) => !field?.includes("shippingMethodId"))}
          />
        )}
        {action.problems.some(({ code }) => code === "CONFLICT") && (
          <p className="small">
            Finish or cancel the open order in <Link href="/orders">your orders</Link>.
          </p>
        )}
        {providers.length > 1 && (
          <fieldset className="choices" aria-label="Payment method">
            {providers.map(({ name, label }) => (
              <Choice
                key={name}
                group="provider"
                isChosen={name === provider?.name}
                onChoose={() => setChosenName(name)}
              >
                {label}
              </Choice>
            ))}
          </fieldset>
        )}
        {provider?.name === "test" && <TestCard />}
        {provider?.name === "manual" && (
          <p className="muted small">The next page tells you where to send the money.</p>
        )}
        {provider?.name === "stripe" && provider.publishableKey && (
          <StripeCard
            publishableKey={provider.publishableKey}
            total={total}
            collect={collectCard}
          />
        )}
        <Button type="submit" variant="primary" isBusy={action.isBusy || isPricing}>
          {!provider || provider.name === "manual" ? "Place order" : `Pay ${total.formatted}`}
        </Button>
      </Form>
    </Section>
  );
}

function TestCard() {
  return (
    <SelectField label="Test card" name="token" hint="No money moves.">
      {Object.entries(testCards).map(([token, label]) => (
        <option key={token} value={token}>
          {label}
        </option>
      ))}
    </SelectField>
  );
}

function offeredProviders({ paymentProviders }: CheckoutFragment) {
  return Object.entries(providerLabels).flatMap(([name, label]) => {
    const provider = paymentProviders?.find((offered) => offered.name === name);
    return provider && (name !== "stripe" || provider.publishableKey)
      ? [{ ...provider, label }]
      : [];
  });
}

function toInput({ page, draft }: StepProps, payment: PaymentInput): CheckoutInput {
  const { amount, currency } = page.totals.total;
  return {
    idempotencyKey: randomKey(),
    email: (page.needsEmail && draft.email?.trim()) || undefined,
    shippingAddress: draft.address,
    shippingMethodId: draft.methodId ?? page.shipping?.methodId,
    payment,
    expectedTotal: { amount, currency },
  };
}
