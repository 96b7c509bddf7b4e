import { useState } from "react";
import { Badge } from "../../design/badge.js";
import { Button } from "../../design/button.js";
import { Dialog } from "../../design/dialog.js";
import { change, useAction } from "../api/use-action.js";
import { useRetryKey } from "../api/use-retry-key.js";
import {
  type AddressInput,
  DeleteAddressDocument,
  SaveAddressDocument,
  type SavedAddressFragment,
  SetDefaultAddressDocument,
} from "../operations.generated.js";
import { AddressText } from "../parts/address.js";
import { AddressForm } from "../parts/address-form.js";
import { Problems, SubmitButton } from "../parts/form.js";
import { Section, Unavailable } from "../parts/section.js";

export function AddressBook({ book }: { book: SavedAddressFragment[] | null }) {
  const [editing, setEditing] = useState<{ saved?: SavedAddressFragment }>();
  if (!book) {
    return (
      <Section title="Address book">
        <Unavailable what="your address book" />
      </Section>
    );
  }
  return (
    <Section
      title="Address book"
      aside={
        <Button size="small" onClick={() => setEditing({})}>
          Add address
        </Button>
      }
    >
      {book.length === 0 ? (
        <p className="muted">Save an address, and checkout will start with it.</p>
      ) : (
        <ul className="plain-list address-book">
          {book.map((saved) => (
            <Entry key={saved.id} saved={saved} onEdit={() => setEditing({ saved })} />
          ))}
        </ul>
      )}
      {editing && <AddressDialog saved={editing.saved} onClose={() => setEditing(undefined)} />}
    </Section>
  );
}

function Entry({
  saved: { id, isDefault, address },
  onEdit,
}: {
  saved: SavedAddressFragment;
  onEdit(): void;
}) {
  const action = useAction();
  const send = (mutation: typeof DeleteAddressDocument) =>
    action.run(() => change(mutation, { id }));
  return (
    <li className="card stack">
      <AddressText address={address} />
      <Problems problems={action.problems} />
      <div className="row">
        <Button variant="quiet" size="small" onClick={onEdit}>
          Edit
        </Button>
        <Button variant="quiet" size="small" onClick={() => send(DeleteAddressDocument)}>
          Delete
        </Button>
        {isDefault ? (
          <Badge tone="good">Default</Badge>
        ) : (
          <Button variant="quiet" size="small" onClick={() => send(SetDefaultAddressDocument)}>
            Make default
          </Button>
        )}
      </div>
    </li>
  );
}

function AddressDialog({ saved, onClose }: { saved?: SavedAddressFragment; onClose(): void }) {
  const action = useAction();
  const withKey = useRetryKey();

  async function save(input: AddressInput) {
    const send = (idempotencyKey: string) =>
      change(SaveAddressDocument, { id: saved?.id, input, idempotencyKey });
    if (await action.run(() => withKey(input, send))) {
      onClose();
    }
  }

  return (
    <Dialog title={saved ? "Edit address" : "Add address"} onClose={onClose}>
      <AddressForm action={action} initial={saved?.address} onSubmit={save}>
        <SubmitButton>Save address</SubmitButton>
      </AddressForm>
    </Dialog>
  );
}
