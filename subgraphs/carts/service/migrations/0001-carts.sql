create table carts (
  id text primary key,
  customer_id text,
  currency text not null,
  lines jsonb not null default '[]',
  discount_code text,
  round integer not null default 0,
  changed_at timestamptz not null default clock_timestamp(),
  expires_at timestamptz not null
);

create index carts_by_customer on carts (customer_id, changed_at) where customer_id is not null;
create index carts_expiring on carts (expires_at);

-- The additions that came with an idempotency key.
create table additions (
  cart_id text not null references carts on delete cascade,
  idempotency_key text not null,
  variant_id text not null,
  quantity integer not null,
  primary key (cart_id, idempotency_key)
);

-- Where each guest cart went: for a repeat of the merge, and for a checkout that was under way.
create table merges (
  guest_cart_id text primary key,
  cart_id text not null references carts on delete cascade,
  guest_round integer not null,
  guest_discount_code text
);

create index merges_by_cart on merges (cart_id);
