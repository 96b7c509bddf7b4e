import { type ReactNode, useEffect } from "react";
import { Link } from "wouter";
import { Failure, Loading } from "../../design/states.js";
import { refreshPage } from "../api/client.js";
import { describeFailure } from "../api/failure.js";

/** Names the tab, and tells a screen reader where it has arrived. */
export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Stoa`;
    document.getElementById("page-name")?.replaceChildren(title);
  }, [title]);
}

export function Page(props: {
  title: string;
  lead?: ReactNode;
  isNarrow?: boolean;
  children: ReactNode;
}) {
  const { title, lead, isNarrow, children } = props;
  useTitle(title);
  return (
    <div className={isNarrow ? "page narrow" : "page"}>
      <div className="page-heading">
        <h1>{title}</h1>
        {lead && <div className="muted">{lead}</div>}
      </div>
      {children}
    </div>
  );
}

/** Stands in for a page that has no answer yet, or whose query failed. */
export function Pending({ error }: { error: unknown }) {
  return error ? <PageFailure error={error} /> : <Loading />;
}

function PageFailure({ error }: { error: unknown }) {
  useTitle("Not available");
  return (
    <>
      <h1 className="visually-hidden">Not available</h1>
      <Failure message={describeFailure(error)} onRetry={refreshPage} />
    </>
  );
}

export function NotFound({
  title = "Page not found",
  children,
}: {
  title?: string;
  children?: ReactNode;
}) {
  return (
    <Page
      title={title}
      lead={children ?? "The link may be old, or what it led to is gone."}
      isNarrow
    >
      <p>
        <Link href="/products" className="button">
          See all products
        </Link>
      </p>
    </Page>
  );
}
