import { Button } from "../../design/button.js";
import { change, type Problem, useAction } from "../api/use-action.js";
import { startStripe } from "../checkout/stripe.js";
import { CompleteTestChallengeDocument, type OrderFragment } from "../operations.generated.js";
import { Problems } from "../parts/form.js";
import { Section, Unavailable } from "../parts/section.js";

/** What the buyer still has to do to pay. The order's updates tell how it went. */
export function PaymentAction({ order }: { order: OrderFragment }) {
  const { payment, paymentDueAt } = order;
  if (!payment) {
    return <Unavailable what="how to pay" />;
  }
  if (!payment.action) {
    return null;
  }
  const { kind, instructions, clientSecret, publishableKey } = payment.action;
  return (
    <Section title={kind === "TRANSFER" ? "Pay by bank transfer" : "Confirm your payment"} isCard>
      {kind === "TRANSFER" && <p className="lines">{instructions}</p>}
      {kind === "CHALLENGE" && payment.provider === "test" && <TestChallenge orderId={order.id} />}
      {payment.provider === "stripe" && clientSecret && publishableKey && (
        <StripeChallenge clientSecret={clientSecret} publishableKey={publishableKey} />
      )}
      {paymentDueAt && (
        <p className="muted small">We hold your order until {paymentDueAt.formatted}.</p>
      )}
    </Section>
  );
}

function TestChallenge({ orderId }: { orderId: string }) {
  const action = useAction();
  const answer = (approve: boolean) =>
    action.run(() => change(CompleteTestChallengeDocument, { orderId, approve }));
  return (
    <>
      <p>This stands in for the check that a bank would show.</p>
      <Problems problems={action.problems} />
      <div className="row">
        <Button variant="primary" isBusy={action.isBusy} onClick={() => answer(true)}>
          Approve payment
        </Button>
        <Button onClick={() => answer(false)}>Decline payment</Button>
      </div>
    </>
  );
}

function StripeChallenge({
  clientSecret,
  publishableKey,
}: {
  clientSecret: string;
  publishableKey: string;
}) {
  const action = useAction();

  async function confirm(): Promise<Problem[]> {
    const stripe = await startStripe(publishableKey);
    const { error } = await stripe.handleNextAction({ clientSecret });
    return error
      ? [{ field: null, message: error.message ?? "Your bank did not confirm it." }]
      : [];
  }

  return (
    <>
      <p>Your bank wants to be sure that this is you.</p>
      <Problems problems={action.problems} />
      <p>
        <Button variant="primary" isBusy={action.isBusy} onClick={() => action.run(confirm)}>
          Confirm with your bank
        </Button>
      </p>
    </>
  );
}
