import { type ReactNode, useEffect, useId } from "react";
import { Link } from "wouter";

interface PageProps {
  title: string;
  /** The list that this page is reached from. */
  parent?: { href: string; label: string };
  summary?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, parent, summary, actions, children }: PageProps) {
  useEffect(() => {
    document.title = `${title} · Stoa console`;
  }, [title]);

  return (
    <div className="page">
      <header className="page-header">
        <div>
          {parent && (
            <Link className="page-parent" href={parent.href}>
              <span aria-hidden="true">← </span>
              {parent.label}
            </Link>
          )}
          <h1>{title}</h1>
          {summary && <div className="row muted">{summary}</div>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Panel(props: { title: string; actions?: ReactNode; children: ReactNode }) {
  const { title, actions, children } = props;
  const id = useId();
  return (
    <section className="panel" aria-labelledby={id}>
      <div className="row spread">
        <h2 id={id}>{title}</h2>
        {actions}
      </div>
      {children}
    </section>
  );
}

/** Names and their values. A value that is absent leaves its name out too. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }) {
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
