create table payments (
  order_id text collate "C" primary key,
  order_number text not null,
  customer_id text,
  version integer not null,
  provider text not null,
  token text,
  reference text,
  goal text not null check (goal in ('AUTHORIZE', 'CAPTURE', 'REVERSE')),
  status text not null check (
    status in ('PENDING', 'REQUIRES_ACTION', 'AUTHORIZED', 'CAPTURED', 'DECLINED', 'VOIDED')
  ),
  is_closed boolean not null,
  action jsonb,
  decline_message text,
  currency text not null,
  amount bigint not null check (amount > 0),
  captured bigint not null check (captured between 0 and amount),
  refunded bigint not null check (refunded between 0 and captured),
  created_at timestamptz not null,
  changed_at timestamptz not null,
  -- When the reconciler next asks the provider. Null once there is nothing left to learn.
  check_at timestamptz
);

create index payments_by_status on payments (status, order_id);
create index payments_by_customer on payments (customer_id) where customer_id is not null;
create index payments_by_reference on payments (provider, reference);
create index payments_to_check on payments (check_at) where check_at is not null;

create table refunds (
  id text collate "C" primary key,
  order_id text collate "C" not null references payments,
  -- Null for the refund that a reversal makes.
  idempotency_key text,
  amount bigint not null check (amount > 0),
  status text not null check (status in ('PENDING', 'SUCCEEDED', 'TO_SEND', 'FAILED', 'SENT')),
  reference text,
  failure_reason text,
  requested_at timestamptz not null,
  unique (order_id, idempotency_key)
);

create index refunds_to_send on refunds (order_id) where status in ('TO_SEND', 'FAILED');

create table payment_entries (
  id text collate "C" primary key,
  order_id text collate "C" not null references payments,
  position bigint generated always as identity,
  kind text not null,
  amount bigint not null,
  refund_id text collate "C" references refunds,
  staff_id text,
  reference text,
  at timestamptz not null default now()
);

create index payment_entries_by_order on payment_entries (order_id, position);

-- Orders that were reversed before they had a payment.
create table early_reversals (order_id text primary key);

-- The test provider's own books. They stand for the outside world, so nothing refers to them.
create table test_charges (
  order_id text primary key,
  token text,
  amount bigint not null,
  currency text not null,
  state text not null check (
    state in ('requires_action', 'authorized', 'captured', 'voided', 'declined')
  ),
  refunded bigint not null default 0 check (refunded between 0 and amount),
  refund_ids text[] not null default '{}'
);
