import type { CheckoutFragment } from "../operations.generated.js";
import type { ChangeDraft, Draft } from "./draft.js";

export interface StepProps {
  page: CheckoutFragment;
  draft: Draft;
  changeDraft: ChangeDraft;
}
