import { Link } from "wouter";
import { Badge } from "../../design/badge.js";
import { Button } from "../../design/button.js";
import { change, useAction } from "../api/use-action.js";
import { type AccountFragment, MarkNotificationsReadDocument } from "../operations.generated.js";
import { Problems } from "../parts/form.js";
import { Pager } from "../parts/pager.js";
import { Section, Unavailable } from "../parts/section.js";

export function Notifications(props: {
  account: AccountFragment;
  after: string | undefined;
  onTurnPage(after: string | undefined): void;
}) {
  const { account, after, onTurnPage } = props;
  const { notifications, unreadNotificationCount } = account;
  const action = useAction();
  if (!notifications) {
    return (
      <Section title="Messages">
        <Unavailable what="your messages" />
      </Section>
    );
  }
  const markRead = Boolean(unreadNotificationCount) && (
    <Button
      size="small"
      isBusy={action.isBusy}
      onClick={() => action.run(() => change(MarkNotificationsReadDocument, {}))}
    >
      Mark all read
    </Button>
  );
  return (
    <Section title="Messages" aside={markRead}>
      <Problems problems={action.problems} />
      {notifications.nodes.length === 0 ? (
        <p className="muted">News of your orders will appear here.</p>
      ) : (
        <ul className="plain-list divided">
          {notifications.nodes.map(({ id, title, body, orderId, createdAt, readAt }) => (
            <li key={id}>
              <details>
                <summary>
                  {title} {!readAt && <Badge tone="info">New</Badge>}
                </summary>
                <p className="lines small">{body}</p>
                {orderId && (
                  <Link href={`/orders/${orderId}`} className="small">
                    See the order
                  </Link>
                )}
              </details>
              <p className="muted small">{createdAt.formatted}</p>
            </li>
          ))}
        </ul>
      )}
      <Pager after={after} pageInfo={notifications.pageInfo} onChange={onTurnPage} />
    </Section>
  );
}
