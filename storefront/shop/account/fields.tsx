import { FormField, type FormFieldProps } from "../parts/form.js";

type Overrides = Partial<FormFieldProps>;

export function NameField(props: Overrides) {
  return <FormField label="Name" name="name" autoComplete="name" {...props} />;
}

export function EmailField(props: Overrides) {
  return <FormField label="Email" name="email" type="email" autoComplete="username" {...props} />;
}

/** The password that the account has. A password manager fills it in. */
export function PasswordField(props: Overrides) {
  return (
    <FormField
      label="Password"
      name="password"
      type="password"
      autoComplete="current-password"
      {...props}
    />
  );
}

/** A password that is being chosen. A password manager offers to make one. */
export function NewPasswordField(props: Overrides) {
  return (
    <PasswordField
      label="New password"
      autoComplete="new-password"
      hint="At least 8 characters."
      {...props}
    />
  );
}
