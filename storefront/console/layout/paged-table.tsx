import type { Reading } from "../api/use-read.js";
import { Loaded } from "./loaded.js";
import { type PageInfo, Pager, type Paging } from "./pager.js";
import { Table, type TableProps } from "./table.js";

interface PagedTableProps<Row> extends Omit<TableProps<Row>, "rows"> {
  reading: Reading<{ nodes: Row[]; pageInfo: PageInfo }>;
  paging: Paging;
}

/** One page of a connection, or why it cannot be shown. */
export function PagedTable<Row>({ reading, paging, ...table }: PagedTableProps<Row>) {
  return (
    <Loaded reading={reading} subject={table.label}>
      {({ nodes, pageInfo }) => (
        <>
          <Table {...table} rows={nodes} />
          <Pager paging={paging} pageInfo={pageInfo} />
        </>
      )}
    </Loaded>
  );
}
