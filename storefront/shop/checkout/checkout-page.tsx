import { useQuery } from "@apollo/client/react";
import { useState } from "react";
import { Link } from "wouter";
import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
import { type Action, useAction } from "../api/use-action.js";
import { useViewer } from "../api/viewer.js";
import { EmptyCart } from "../cart/cart-page.js";
import { DiscountCode } from "../cart/discount-code.js";
import { Page, Pending } from "../layout/page.js";
import { type CheckoutFragment, CheckoutPageDocument } from "../operations.generated.js";
import { Problems } from "../parts/form.js";
import { Section } from "../parts/section.js";
import { SummaryLine } from "../parts/summary-line.js";
import { Totals } from "../parts/totals.js";
import { AddressStep } from "./address-step.js";
import { useDraft } from "./draft.js";
import { PaymentStep, paymentFormId } from "./payment-step.js";
import { ShippingStep } from "./shipping-step.js";
import type { StepProps } from "./step.js";
import { usePlaceOrder } from "./use-place-order.js";

export function CheckoutPage() {
  const [draft, changeDraft] = useDraft();
  const placeOrder = usePlaceOrder(changeDraft);
  const paying = useAction();
  const [retriedKey, setRetriedKey] = useState<string>();
  const { data, previousData, error, loading } = useQuery(CheckoutPageDocument, {
    variables: { input: { shippingAddress: draft.address, shippingMethodId: draft.methodId } },
  });
  const { unanswered } = draft;
  if (unanswered && (!paying.isBusy || unanswered.idempotencyKey === retriedKey)) {
    const retry = () => {
      setRetriedKey(unanswered.idempotencyKey);
      paying.run(() => placeOrder(unanswered));
    };
    return (
      <Unanswered
        action={paying}
        onRetry={retry}
        onGiveUp={() => changeDraft({ unanswered: undefined })}
      />
    );
  }
  const page = error ? undefined : (data ?? previousData)?.checkoutPage;
  if (!page) {
    return page === null ? (
      <Page title="Checkout">
        <EmptyCart />
      </Page>
    ) : (
      <Pending error={error} />
    );
  }
  const step = { page, draft, changeDraft };
  const lacksAddress = page.problems.some(({ field }) => field?.includes("shippingAddress"));
  return (
    <Page title="Checkout">
      <div className="columns">
        <div className="steps">
          <ContactStep {...step} error={paying.errorFor("email")} />
          {(lacksAddress || page.shippingOptions.length > 0) && <AddressStep {...step} />}
          {page.shippingOptions.length > 0 && <ShippingStep {...step} />}
          {!lacksAddress && (
            <PaymentStep {...step} action={paying} placeOrder={placeOrder} isPricing={loading} />
          )}
        </div>
        <Summary page={page} />
      </div>
    </Page>
  );
}

function Unanswered(props: { action: Action; onRetry(): void; onGiveUp(): void }) {
  const { action, onRetry, onGiveUp } = props;
  return (
    <Page title="We didn’t hear back" isNarrow>
      <p role="alert">
        Your order may or may not have gone through. It is safe to try again: you will get one
        order, and be charged once.
      </p>
      <Problems problems={action.problems} />
      <div className="row spread">
        <Button variant="primary" isBusy={action.isBusy} onClick={onRetry} autoFocus>
          Try again
        </Button>
        <Button variant="quiet" onClick={onGiveUp}>
          Back to checkout
        </Button>
      </div>
    </Page>
  );
}

function ContactStep({ page, draft, changeDraft, error }: StepProps & { error?: string }) {
  const profile = useViewer().viewer?.profile;
  if (!page.needsEmail) {
    return (
      <Section title="Contact">
        <p>{profile?.email}</p>
      </Section>
    );
  }
  return (
    <Section
      title="Contact"
      aside={
        !profile && (
          <Link href="/sign-in?next=/checkout" className="small">
            Sign in instead
          </Link>
        )
      }
    >
      <Field
        label="Email"
        type="email"
        autoComplete="email"
        required
        form={paymentFormId}
        hint="For your receipt and news of the parcel."
        error={error}
        value={draft.email ?? ""}
        onChange={(event) => changeDraft({ email: event.target.value })}
      />
    </Section>
  );
}

function Summary({ page }: { page: CheckoutFragment }) {
  const { lines, totals, discountCode, shipping } = page;
  return (
    <Section
      title="Your order"
      aside={
        <Link href="/cart" className="small">
          Edit cart
        </Link>
      }
      isCard
    >
      <ul className="plain-list stack">
        {lines.map(({ id, item, quantity, total }) => (
          <SummaryLine
            key={id}
            title={item?.title ?? "No longer sold"}
            imageUrl={item?.imageUrl}
            details={[...(item?.options.map(({ value }) => value) ?? []), `Quantity ${quantity}`]}
            total={total?.formatted}
          />
        ))}
      </ul>
      <DiscountCode code={discountCode} />
      <Totals totals={totals} discountCode={discountCode} hasShipping={shipping !== null} />
    </Section>
  );
}
