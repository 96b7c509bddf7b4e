import type { ComponentPropsWithoutRef, MouseEvent } from "react";

interface ButtonProps extends Omit<ComponentPropsWithoutRef<"button">, "className"> {
  variant?: "primary" | "secondary" | "quiet" | "danger";
  size?: "small";
  /** Ignores presses, but keeps the focus, which a disabled button would lose. */
  isBusy?: boolean;
}

/** For a link that looks the same, give it the class `button` and a `data-variant`. */
export function Button({ variant, size, isBusy, children, onClick, ...rest }: ButtonProps) {
  return (
    <button
      type="button"
      className="button"
      data-variant={variant}
      data-size={size}
      aria-disabled={isBusy || undefined}
      onClick={isBusy ? ignore : onClick}
      {...rest}
    >
      {isBusy && <span className="spinner" />}
      {children}
    </button>
  );
}

function ignore(event: MouseEvent): void {
  event.preventDefault();
}
