import type { ReactNode } from "react";

export type Tone = "neutral" | "good" | "warning" | "danger" | "info";

export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className="badge" data-tone={tone}>
      {children}
    </span>
  );
}
