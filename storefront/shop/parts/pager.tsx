import { Button } from "../../design/button.js";
import type { PageInfoFragment } from "../operations.generated.js";

/** Cursors only lead forwards, so the way back is to the start. */
export function Pager(props: {
  after: string | undefined;
  pageInfo: PageInfoFragment;
  onChange(after: string | undefined): void;
}) {
  const { after, pageInfo, onChange } = props;
  const next = pageInfo.hasNextPage && pageInfo.endCursor;
  return after || next ? (
    <div className="row pager">
      {after && <Button onClick={() => onChange(undefined)}>First page</Button>}
      {next && <Button onClick={() => onChange(next)}>Next page</Button>}
    </div>
  ) : null;
}
