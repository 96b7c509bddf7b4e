import { useState } from "react";
import { Button } from "../../design/button.js";
import { Field } from "../../design/field.js";
import { Notice } from "../../design/states.js";
import { change } from "../api/use-action.js";
import {
  type AccountFragment,
  ChangePasswordDocument,
  UpdateProfileDocument,
} from "../operations.generated.js";
import type { Values } from "../parts/form.js";
import { FormDialog } from "../parts/form-dialog.js";
import { Section, Unavailable } from "../parts/section.js";

export function Profile({ profile }: Pick<AccountFragment, "profile">) {
  const [hasNewPassword, setHasNewPassword] = useState(false);
  return (
    <Section title="Profile" isCard>
      {profile ? (
        <>
          <p>
            {profile.name}
            <br />
            <span className="muted">{profile.email}</span>
          </p>
          <div className="row">
            <EditProfile {...profile} />
            <ChangePassword onDone={() => setHasNewPassword(true)} />
          </div>
          {hasNewPassword && <Notice tone="good">Your password has been changed.</Notice>}
        </>
      ) : (
        <Unavailable what="your profile" />
      )}
    </Section>
  );
}

function EditProfile({ name, email }: { name: string; email: string }) {
  function save(values: Values) {
    const input = {
      name: values("name"),
      email: values("email") === email ? undefined : values("email"),
      currentPassword: values("currentPassword") || undefined,
    };
    return change(UpdateProfileDocument, { input });
  }

  return (
    <FormDialog title="Edit profile" fields={["name", "email", "currentPassword"]} submit={save}>
      {({ errorFor, isBusy }) => (
        <>
          <Field
            label="Name"
            name="name"
            autoComplete="name"
            defaultValue={name}
            error={errorFor("name")}
          />
          <Field
            label="Email"
            name="email"
            type="email"
            autoComplete="email"
            defaultValue={email}
            error={errorFor("email")}
          />
          <Field
            label="Current password"
            name="currentPassword"
            type="password"
            autoComplete="current-password"
            hint="Needed only to change the email."
            error={errorFor("currentPassword")}
          />
          <Button type="submit" variant="primary" isBusy={isBusy}>
            Save profile
          </Button>
        </>
      )}
    </FormDialog>
  );
}

function ChangePassword({ onDone }: { onDone(): void }) {
  const save = (values: Values) =>
    change(ChangePasswordDocument, {
      currentPassword: values("currentPassword"),
      newPassword: values("newPassword"),
    });
  return (
    <FormDialog
      title="Change password"
      fields={["currentPassword", "newPassword"]}
      submit={save}
      onDone={onDone}
    >
      {({ errorFor, isBusy }) => (
        <>
          <Field
            label="Current password"
            name="currentPassword"
            type="password"
            autoComplete="current-password"
            error={errorFor("currentPassword")}
          />
          <Field
            label="New password"
            name="newPassword"
            type="password"
            autoComplete="new-password"
            hint="At least 8 characters. Your other devices will be signed out."
            error={errorFor("newPassword")}
          />
          <Button type="submit" variant="primary" isBusy={isBusy}>
            Save password
          </Button>
        </>
      )}
    </FormDialog>
  );
}
