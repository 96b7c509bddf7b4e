-- The sum of each variant's movements, kept beside them so that it can be locked and read fast.
create table stock_levels (
  variant_id text primary key,
  version integer not null default 0,
  tracked boolean not null default true,
  allow_backorder boolean not null default false,
  on_hand integer not null default 0,
  reserved integer not null default 0 check (reserved >= 0)
);

create table stock_movements (
  id text collate "C" primary key,
  variant_id text not null references stock_levels,
  reason text not null,
  on_hand_change integer not null,
  reserved_change integer not null,
  order_id text,
  idempotency_key text,
  note text,
  at timestamptz not null default now()
);

create index stock_movements_by_variant on stock_movements (variant_id, id);
create index stock_movements_by_order on stock_movements (order_id) where order_id is not null;
create unique index stock_movements_adjustments on stock_movements (variant_id, idempotency_key)
  where reason = 'ADJUSTED';

create table reservations (
  order_id text primary key,
  state text not null check (state in ('HELD', 'EXPIRED', 'COMMITTED', 'RELEASED')),
  lines jsonb not null,
  expires_at timestamptz not null
);

create index reservations_expiring on reservations (expires_at) where state = 'HELD';

create table settlements (
  order_id text not null,
  idempotency_key text not null,
  primary key (order_id, idempotency_key)
);
