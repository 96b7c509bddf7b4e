import type { ReactNode } from "react";
import type { Tone } from "./badge.js";
import { Button } from "./button.js";

export function Loading({ label = "Loading" }: { label?: string }) {
  return (
    <div className="state" role="status">
      <span className="spinner" />
      <span className="visually-hidden">{label}</span>
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }) {
  return (
    <div className="state">
      <p className="state-title">{title}</p>
      {children}
    </div>
  );
}

export function Failure(props: { title?: string; message: string; onRetry?(): void }) {
  const { title = "That did not load", message, onRetry } = props;
  return (
    <div className="state" role="alert">
      <p className="state-title">{title}</p>
      <p>{message}</p>
      {onRetry && <Button onClick={() => onRetry()}>Try again</Button>}
    </div>
  );
}

/** A line within a page. Only `danger` interrupts a screen reader. */
export function Notice({ tone, children }: { tone?: Tone; children: ReactNode }) {
  return (
    <div className="notice" data-tone={tone} role={tone === "danger" ? "alert" : "status"}>
      {children}
    </div>
  );
}
