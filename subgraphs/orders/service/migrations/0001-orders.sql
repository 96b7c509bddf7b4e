create sequence order_numbers start 1001;

-- An order is read and written whole, as `state`. The other columns find it and keep it unique.
create table orders (
  id text collate "C" primary key,
  number bigint not null unique default nextval('order_numbers'),
  state jsonb not null,
  key_scope text not null,
  idempotency_key text not null,
  fingerprint text not null,
  changed_at timestamptz not null default clock_timestamp(),
  status text not null generated always as (state ->> 'status') stored,
  customer_id text generated always as (state ->> 'customerId') stored,
  email text generated always as (state ->> 'email') stored,
  is_held boolean not null generated always as (state ? 'addressHold') stored,
  -- Set while the order has its cart's round to itself.
  cart_claim text unique generated always as (state ->> 'cartClaim') stored,
  unique (key_scope, idempotency_key)
);

create index orders_by_customer on orders (customer_id, id) where customer_id is not null;
create index orders_by_status on orders (status, id);
create index orders_by_email on orders (email, id);
create index orders_held on orders (id) where is_held;
create index orders_by_change on orders (changed_at);

create table timeline (
  position bigint generated always as identity primary key,
  order_id text collate "C" not null references orders,
  kind text not null,
  message text not null,
  actor text not null,
  actor_id text,
  at timestamptz not null default clock_timestamp()
);

create index timeline_by_order on timeline (order_id, position);

create function refuse_change() returns trigger language plpgsql as $$
begin
  raise exception '% is append-only', tg_table_name;
end
$$;

create trigger timeline_is_append_only before update or delete on timeline
  for each row execute function refuse_change();

-- Work that an order still owes other domains. A row goes when its last step is done.
create table sagas (
  id text primary key,
  order_id text collate "C" not null references orders,
  steps jsonb not null,
  -- Rises whenever the steps change. A runner that saw an older one must not record its outcome.
  revision integer not null default 0,
  -- A runner moves this ahead while it works, so a saga whose runner died comes due again.
  run_at timestamptz not null,
  attempts integer not null default 0,
  failing_since timestamptz,
  last_error text
);

create index sagas_due on sagas (run_at);
create index sagas_by_order on sagas (order_id);

create table customer_replicas (
  id text primary key,
  version integer not null,
  erased boolean not null,
  email text,
  name text,
  addresses jsonb not null,
  default_address_changed_at timestamptz
);
