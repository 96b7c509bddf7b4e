import { useState } from "react";
import { Notice } from "../../design/states.js";
import { change } from "../api/use-action.js";
import {
  type AccountFragment,
  ChangePasswordDocument,
  UpdateProfileDocument,
} from "../operations.generated.js";
import { SubmitButton, type Values } from "../parts/form.js";
import { FormDialog } from "../parts/form-dialog.js";
import { Section, Unavailable } from "../parts/section.js";
import { EmailField, NameField, NewPasswordField, PasswordField } from "./fields.js";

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
      <NameField defaultValue={name} />
      <EmailField autoComplete="email" defaultValue={email} />
      <PasswordField
        label="Current password"
        name="currentPassword"
        hint="Needed only to change the email."
      />
      <SubmitButton>Save profile</SubmitButton>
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
      <PasswordField label="Current password" name="currentPassword" />
      <NewPasswordField
        name="newPassword"
        hint="At least 8 characters. Your other devices will be signed out."
      />
      <SubmitButton>Save password</SubmitButton>
    </FormDialog>
  );
}
