import { useQuery } from "@apollo/client/react";
import { Link, Redirect } from "wouter";
import { Loading } from "../../design/states.js";
import { useViewer } from "../api/viewer.js";
import { Page, Pending } from "../layout/page.js";
import { GuestOrderDocument } from "../operations.generated.js";
import { Unavailable } from "../parts/section.js";
import { OrderRow } from "./order-row.js";

export function GuestOrdersPage() {
  const { viewer, error } = useViewer();
  if (!viewer) {
    return <Pending error={error} />;
  }
  const { profile, guestOrderIds } = viewer;
  if (profile && !profile.isStaff && guestOrderIds.length === 0) {
    return <Redirect to="/account" replace />;
  }
  return (
    <Page
      title="Your orders"
      lead="The last few that were placed in this browser without an account."
      isNarrow
    >
      {guestOrderIds.length === 0 ? (
        <p>There are none yet.</p>
      ) : (
        <ul className="plain-list divided">
          {guestOrderIds.map((id) => (
            <GuestOrder key={id} id={id} />
          ))}
        </ul>
      )}
      <p>
        <Link href="/account">See the orders of your account</Link>
      </p>
    </Page>
  );
}

function GuestOrder({ id }: { id: string }) {
  const { data, loading } = useQuery(GuestOrderDocument, { variables: { id } });
  const order = data?.orderPage?.order;
  if (!order) {
    return <li>{loading ? <Loading /> : <Unavailable what="this order" />}</li>;
  }
  return <OrderRow order={{ ...order, total: order.totals.total }} />;
}
