-- A row of a replica is also the lock for its entity, so it may exist, empty, before the
-- first event. An erased row stays for good, to turn late events away.
create table contacts (
  customer_id text primary key,
  version integer not null default -1,
  name text,
  email text,
  erased boolean not null default false
);

create table orders (
  id text primary key,
  customer_id text,
  -- stoa.orders.v1.Order, without its addresses.
  state bytea,
  left_waiting boolean not null default false,
  erased boolean not null default false
);

create index orders_by_customer on orders (customer_id) where customer_id is not null;

create table shipments (
  id text primary key,
  order_id text not null references orders,
  -- stoa.shipping.v1.Shipment.
  state bytea not null
);

create index shipments_by_order on shipments (order_id);

-- What each buyer has been told. These outlive the mail, so that nothing is said twice.
create table notice_keys (
  order_id text not null references orders,
  key text not null,
  primary key (order_id, key)
);

create table notifications (
  id text collate "C" primary key,
  customer_id text not null,
  order_id text,
  kind text not null,
  title text not null,
  body text not null,
  created_at timestamptz not null default now(),
  read_at timestamptz
);

create index notifications_by_customer on notifications (customer_id, id);
create index notifications_unread on notifications (customer_id, id) where read_at is null;
create index notifications_by_order on notifications (order_id);

create table mail_messages (
  id text collate "C" primary key,
  customer_id text,
  order_id text,
  reset_id text unique,
  kind text not null,
  recipient text,
  recipient_name text,
  letter jsonb not null,
  status text not null default 'PENDING' check (status in ('PENDING', 'SENT', 'FAILED', 'DROPPED')),
  attempt_count integer not null default 0,
  next_attempt_at timestamptz not null default now(),
  leased_until timestamptz not null default '-infinity',
  last_error text,
  created_at timestamptz not null default now(),
  sent_at timestamptz,
  check (recipient is not null or reset_id is not null)
);

create index mail_messages_due on mail_messages (next_attempt_at, id) where status = 'PENDING';
create index mail_messages_by_customer on mail_messages (customer_id);
create index mail_messages_by_order on mail_messages (order_id);
create index mail_messages_by_age on mail_messages (created_at);

create table webhook_endpoints (
  id text collate "C" primary key,
  url text not null constraint webhook_endpoints_url unique,
  topics text[] not null,
  active boolean not null,
  secret text not null,
  previous_secret text,
  previous_secret_until timestamptz,
  rotation_key text,
  created_at timestamptz not null default now()
);

create table webhook_deliveries (
  id text collate "C" primary key,
  endpoint_id text collate "C" not null references webhook_endpoints on delete cascade,
  customer_id text,
  order_id text,
  topic text not null,
  -- Text, not jsonb: each attempt sends the same bytes.
  payload text not null,
  status text not null default 'PENDING' check (status in ('PENDING', 'DELIVERED', 'FAILED')),
  attempt_count integer not null default 0,
  attempts jsonb not null default '[]',
  next_attempt_at timestamptz not null default now(),
  leased_until timestamptz not null default '-infinity',
  created_at timestamptz not null default now()
);

create index webhook_deliveries_due on webhook_deliveries (endpoint_id, next_attempt_at, id)
  where status = 'PENDING';
create index webhook_deliveries_by_endpoint on webhook_deliveries (endpoint_id, id);
create index webhook_deliveries_by_customer on webhook_deliveries (customer_id);
create index webhook_deliveries_by_order on webhook_deliveries (order_id);
create index webhook_deliveries_by_age on webhook_deliveries (created_at);
