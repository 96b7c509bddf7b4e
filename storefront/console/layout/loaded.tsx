import type { ReactNode } from "react";
import { Empty, Failure, Loading, Notice } from "../../design/states.js";
import { isOutage, messageOf } from "../api/failures.js";
import type { Reading } from "../api/use-read.js";

interface LoadedProps<Value> {
  reading: Reading<Value>;
  /** What is being read, such as "Tax rates". */
  subject: string;
  children(value: Value): ReactNode;
}

/** Shows what was read, or why there is nothing to show. */
export function Loaded<Value>({ reading, subject, children }: LoadedProps<Value>) {
  const { value, error, isStale, isReplacing, refresh } = reading;
  if (value) {
    return (
      <div className="stack loaded" aria-busy={isReplacing}>
        {isStale && (
          <Notice tone="warning">This may be out of date, as the shop is not answering.</Notice>
        )}
        {children(value)}
      </div>
    );
  }
  if (error && isOutage(error)) {
    const message = "This page keeps trying, and the rest of the console still works.";
    return (
      <Failure title={`${subject} cannot be shown just now`} message={message} onRetry={refresh} />
    );
  }
  if (error) {
    return <Failure message={messageOf(error)} onRetry={refresh} />;
  }
  return value === null && !isReplacing ? (
    <Empty title={`${subject} was not found`} />
  ) : (
    <Loading />
  );
}

/** Stands in for one part of a page whose domain is down. */
export function Unavailable({ subject }: { subject: string }) {
  return <Notice>{subject} cannot be shown just now.</Notice>;
}
