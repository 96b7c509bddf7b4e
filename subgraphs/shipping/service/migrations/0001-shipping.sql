create table zones (
  id text collate "C" primary key,
  name text not null,
  countries jsonb not null
);

-- Amounts in JSON are strings of minor units, by currency.
create table methods (
  id text collate "C" primary key,
  name text not null,
  countries text[] not null,
  zone_id text collate "C" references zones,
  prices jsonb not null,
  weight_rates jsonb not null,
  free_above jsonb not null,
  min_days integer,
  max_days integer,
  active boolean not null,
  check (zone_id is null or countries = '{}')
);

create table shipments (
  id text primary key,
  -- The caller chooses the id, so lists go by this.
  position bigint generated always as identity unique,
  version integer not null default 1,
  order_id text not null,
  customer_id text,
  lines jsonb not null,
  carrier text,
  tracking_number text,
  -- Only one that was given: a derived one has to follow the carrier and the number.
  tracking_url text,
  shipped_at timestamptz not null default now(),
  delivered_at timestamptz,
  earliest_delivery_at timestamptz,
  latest_delivery_at timestamptz
);

create index shipments_by_order on shipments (order_id);
create index shipments_by_customer on shipments (customer_id) where customer_id is not null;
create index shipments_under_way on shipments (position) where delivered_at is null;

