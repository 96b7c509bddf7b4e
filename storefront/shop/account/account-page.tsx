import { useQuery } from "@apollo/client/react";
import { useState } from "react";
import { Link, Redirect } from "wouter";
import { Button } from "../../design/button.js";
import { useAction } from "../api/use-action.js";
import { useViewer } from "../api/viewer.js";
import { Page, Pending } from "../layout/page.js";
import {
  type AccountFragment,
  AccountPageDocument,
  SignOutDocument,
} from "../operations.generated.js";
import { OrderRow } from "../order/order-row.js";
import { Problems } from "../parts/form.js";
import { Pager } from "../parts/pager.js";
import { Section, Unavailable } from "../parts/section.js";
import { AddressBook } from "./address-book.js";
import { Notifications } from "./notifications.js";
import { Profile } from "./profile.js";
import { switchVisitor } from "./switch-visitor.js";
import { YourData } from "./your-data.js";

export function AccountPage() {
  const [ordersAfter, setOrdersAfter] = useState<string>();
  const [notificationsAfter, setNotificationsAfter] = useState<string>();
  const { viewer } = useViewer();
  const { data, previousData, error } = useQuery(AccountPageDocument, {
    variables: { ordersAfter, notificationsAfter },
  });
  const page = error ? undefined : (data ?? previousData)?.accountPage;
  if (page === null) {
    return <Redirect to="/sign-in" replace />;
  }
  if (!page) {
    return (
      <>
        <Pending error={error} />
        {error && viewer?.profile && <SignOut />}
      </>
    );
  }
  const name = (page.profile ?? viewer?.profile)?.name;
  return (
    <Page
      title="Your account"
      lead={
        <div className="row">
          {name && <span>Signed in as {name}</span>}
          <SignOut />
        </div>
      }
    >
      <div className="columns">
        <div className="steps">
          <Orders orders={page.orders} after={ordersAfter} onTurnPage={setOrdersAfter} />
          <AddressBook book={page.savedAddresses} />
          <Notifications
            account={page}
            after={notificationsAfter}
            onTurnPage={setNotificationsAfter}
          />
        </div>
        <div className="stack">
          <Profile profile={page.profile} />
          <Rewards account={page} />
          <YourData />
        </div>
      </div>
    </Page>
  );
}

function SignOut() {
  const action = useAction();
  return (
    <>
      <Button
        variant="quiet"
        isBusy={action.isBusy}
        onClick={() => action.run(() => switchVisitor(SignOutDocument, {}))}
      >
        Sign out
      </Button>
      <Problems problems={action.problems} />
    </>
  );
}

function Orders(props: {
  orders: AccountFragment["orders"];
  after: string | undefined;
  onTurnPage(after: string | undefined): void;
}) {
  const { orders, after, onTurnPage } = props;
  const hasGuestOrders = Boolean(useViewer().viewer?.guestOrderIds.length);
  if (!orders) {
    return (
      <Section title="Orders">
        <Unavailable what="your orders" />
      </Section>
    );
  }
  return (
    <Section
      title="Orders"
      aside={
        hasGuestOrders && (
          <Link href="/orders" className="small">
            Orders placed as a guest
          </Link>
        )
      }
    >
      {orders.nodes.length === 0 ? (
        <p className="muted">
          You have not ordered anything yet. <Link href="/products">Browse the shop</Link>
        </p>
      ) : (
        <ul className="plain-list divided">
          {orders.nodes.map((order) => (
            <OrderRow key={order.id} order={order} />
          ))}
        </ul>
      )}
      <Pager after={after} pageInfo={orders.pageInfo} onChange={onTurnPage} />
    </Section>
  );
}

function Rewards({ account: { loyalty, spending } }: { account: AccountFragment }) {
  return (
    <Section title="Points and spending" isCard>
      {loyalty ? (
        <p>
          <span className="state-title">{loyalty.formattedPoints}</span> points
        </p>
      ) : (
        <Unavailable what="your points" />
      )}
      {spending?.map(({ month, formattedMonth, total }) => (
        <p key={month + total.currency} className="row spread small">
          <span className="muted">{formattedMonth}</span> {total.formatted}
        </p>
      )) ?? <Unavailable what="your spending" />}
    </Section>
  );
}
