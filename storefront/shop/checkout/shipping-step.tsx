import { messageFor } from "../api/use-action.js";
import { Choice } from "../parts/choice.js";
import { Section } from "../parts/section.js";
import { isZero } from "../parts/totals.js";
import type { StepProps } from "./step.js";

export function ShippingStep({ page, draft, changeDraft }: StepProps) {
  const chosenId = draft.methodId ?? page.shipping?.methodId;
  const error = messageFor(page.problems, "shippingMethodId");
  return (
    <Section title="Shipping method">
      <fieldset className="choices" aria-label="Shipping method">
        {page.shippingOptions.map(({ methodId, name, price, minDays, maxDays }) => (
          <Choice
            key={methodId}
            group="shipping"
            isChosen={methodId === chosenId}
            onChoose={() => changeDraft({ methodId })}
            aside={isZero(price) ? "Free" : price.formatted}
          >
            {name} <span className="muted small">{describeDays(minDays, maxDays)}</span>
          </Choice>
        ))}
      </fieldset>
      {error && (
        <p className="field-error" role="alert">
          {error}
        </p>
      )}
    </Section>
  );
}

function describeDays(fewest: number | null, most: number | null): string {
  const days = [...new Set([fewest, most])].filter((count) => count !== null).join("–");
  return days && `${days} ${days === "1" ? "day" : "days"}`;
}
