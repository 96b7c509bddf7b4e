import { useState } from "react";
import { Button } from "../../design/button.js";
import { Dialog } from "../../design/dialog.js";
import { client } from "../api/client.js";
import { type Problem, send, useAction } from "../api/use-action.js";
import { useRetryKey } from "../api/use-retry-key.js";
import {
  type AddressInput,
  CheckAddressDocument,
  SaveAddressDocument,
  type SavedAddressFragment,
} from "../operations.generated.js";
import { AddressText, toAddressInput } from "../parts/address.js";
import { AddressForm } from "../parts/address-form.js";
import { Problems, SubmitButton } from "../parts/form.js";
import { Section, Unavailable } from "../parts/section.js";
import type { StepProps } from "./step.js";

export function AddressStep(step: StepProps) {
  const { page, draft, changeDraft } = step;
  const [isChanging, setChanging] = useState(false);
  const [wasJustGiven, setJustGiven] = useState(false);

  function choose(address: AddressInput | undefined) {
    changeDraft({ address, methodId: undefined });
    setChanging(false);
    setJustGiven(!page.shippingAddress);
  }

  if (!page.shippingAddress) {
    return (
      <Section title="Shipping address">
        <NewAddress {...step} onChoose={choose} />
      </Section>
    );
  }
  return (
    <Section title="Shipping address">
      <div className="card row spread">
        <AddressText address={page.shippingAddress} />
        {/* The form that had the focus has gone. */}
        <Button size="small" autoFocus={wasJustGiven} onClick={() => setChanging(true)}>
          Change address
        </Button>
      </div>
      <Problems problems={aboutAddress(page.problems)} />
      {isChanging && (
        <Dialog title="Change address" onClose={() => setChanging(false)}>
          <SavedAddresses book={page.savedAddresses} onChoose={choose} />
          <NewAddress page={page} draft={draft} onChoose={choose} />
        </Dialog>
      )}
    </Section>
  );
}

function SavedAddresses(props: {
  book: SavedAddressFragment[] | null;
  onChoose(address: AddressInput): void;
}) {
  const { book, onChoose } = props;
  if (!book) {
    return <Unavailable what="your address book" />;
  }
  return book.length === 0 ? null : (
    <>
      <ul className="plain-list divided">
        {book.map(({ id, address }) => (
          <li key={id} className="row spread small">
            <AddressText address={address} />
            <Button
              size="small"
              aria-label={`Ship here: ${address.line1}`}
              onClick={() => onChoose(toAddressInput(address))}
            >
              Ship here
            </Button>
          </li>
        ))}
      </ul>
      <h3>Or somewhere else</h3>
    </>
  );
}

function NewAddress(
  props: Omit<StepProps, "changeDraft"> & { onChoose(address: AddressInput): void },
) {
  const { page, draft, onChoose } = props;
  const action = useAction();
  const withKey = useRetryKey();
  const canSave = !page.needsEmail && page.savedAddresses !== null;

  async function checkAndSave(address: AddressInput, shouldSave: boolean): Promise<Problem[]> {
    const { data } = await client.query({ query: CheckAddressDocument, variables: { address } });
    const problems = aboutAddress(data?.checkoutPage?.problems ?? []);
    if (problems.length > 0 || !shouldSave) {
      return problems;
    }
    const saved = await withKey(address, (idempotencyKey) =>
      send(SaveAddressDocument, { input: address, idempotencyKey }),
    );
    return saved.userErrors;
  }

  async function submit(address: AddressInput, shouldSave: boolean) {
    if (await action.run(() => checkAndSave(address, shouldSave))) {
      onChoose(address);
    }
  }

  return (
    <AddressForm
      action={action}
      initial={page.savedAddresses?.length ? undefined : draft.address}
      onSubmit={(address, values) => submit(address, values("save") !== "")}
    >
      {canSave && (
        <label className="row small">
          <input type="checkbox" name="save" defaultChecked /> Save it to my address book
        </label>
      )}
      <p>
        <SubmitButton>Use this address</SubmitButton>
      </p>
    </AddressForm>
  );
}

function aboutAddress(problems: Problem[]): Problem[] {
  return problems.filter(({ field }) => field?.includes("shippingAddress"));
}
