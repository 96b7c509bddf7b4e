import { useSearchParams } from "wouter";
import { Button } from "../../design/button.js";

export interface Paging {
  /** The cursor that each page after the first began from. */
  trail: string[];
  setTrail(trail: string[]): void;
}

/** Keeps the place in a list in the address, so that a reload or a sign-in comes back to it. */
export function usePaging(parameter = "after"): Paging & { after: string | undefined } {
  const [search, setSearch] = useSearchParams();
  const trail = search.getAll(parameter);
  function setTrail(next: string[]): void {
    const others = [...search].filter(([name]) => name !== parameter);
    setSearch(new URLSearchParams([...others, ...next.map((cursor) => [parameter, cursor])]));
    window.scrollTo(0, 0);
  }
  return { trail, setTrail, after: trail.at(-1) };
}

export interface PageInfo {
  hasNextPage: boolean;
  endCursor: string | null;
}

export function Pager(props: { paging: Paging; pageInfo: PageInfo }) {
  const { trail, setTrail } = props.paging;
  const { hasNextPage, endCursor } = props.pageInfo;
  if (trail.length === 0 && !hasNextPage) {
    return null;
  }
  // The old page stays up while the next one loads, and must not be left twice.
  const next = () => endCursor && endCursor !== trail.at(-1) && setTrail([...trail, endCursor]);
  return (
    <div className="row spread">
      <Button
        size="small"
        disabled={trail.length === 0}
        onClick={() => setTrail(trail.slice(0, -1))}
      >
        Previous
      </Button>
      <span className="muted small">Page {trail.length + 1}</span>
      <Button size="small" disabled={!hasNextPage} onClick={next}>
        Next
      </Button>
    </div>
  );
}
