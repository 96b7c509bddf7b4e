import { type ReactNode, useId } from "react";
import { Notice } from "../../design/states.js";

export function Section(props: {
  title: string;
  aside?: ReactNode;
  isCard?: boolean;
  children: ReactNode;
}) {
  const { title, aside, isCard, children } = props;
  const id = useId();
  return (
    <section className={isCard ? "stack card" : "stack"} aria-labelledby={id}>
      <div className="row spread">
        <h2 id={id}>{title}</h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

/** Takes the place of a section's contents while the domain behind it is down. */
export function Unavailable({ what }: { what: string }) {
  return <Notice>We can’t show {what} just now. Please look again later.</Notice>;
}
