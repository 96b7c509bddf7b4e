-- Amounts are in minor units, and percentages in parts per million.
create table discounts (
  id text collate "C" primary key,
  code text not null,
  code_key text not null constraint discounts_code_key unique,
  percent_off bigint check (percent_off between 1 and 1000000),
  amount_off bigint check (amount_off > 0),
  free_shipping boolean not null,
  minimum_subtotal bigint,
  currency text,
  product_ids text[] not null,
  starts_at timestamptz,
  ends_at timestamptz,
  usage_limit integer,
  per_customer_limit integer,
  active boolean not null,
  times_used integer not null default 0 check (times_used >= 0),
  created_at timestamptz not null default now(),
  check (percent_off is null or amount_off is null),
  check ((currency is null) = (amount_off is null and minimum_subtotal is null))
);

-- A row outlives its discount, so that an order under way can still repeat or release its use.
create table redemptions (
  order_id text primary key,
  released boolean not null,
  discount_id text,
  code text,
  customer_id text,
  email_hash text,
  at timestamptz not null default now()
);

create index redemptions_by_customer on redemptions (customer_id) where customer_id is not null;
create index redemptions_by_email on redemptions (email_hash) where email_hash is not null;

-- A country's own rate has an empty region_key.
create table tax_rates (
  country text collate "C" not null,
  region_key text collate "C" not null,
  region text,
  percent bigint not null check (percent between 0 and 1000000),
  included_in_price boolean not null,
  applies_to_shipping boolean not null,
  name text,
  primary key (country, region_key)
);
