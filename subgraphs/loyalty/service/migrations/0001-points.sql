-- The sum of each customer's entries. Every change locks this row first, erasure included.
create table accounts (
  customer_id text primary key,
  points bigint not null default 0 check (points >= 0),
  erased boolean not null default false
);

-- The newest version seen of each order, and what it was worth.
create table orders (
  id text primary key,
  customer_id text not null references accounts,
  version integer not null,
  -- Millionths of a point for each major unit of the order's currency.
  rate bigint not null,
  points bigint not null check (points >= 0)
);

create index orders_by_customer on orders (customer_id);

create table entries (
  id text collate "C" primary key,
  customer_id text not null references accounts,
  reason text not null,
  points bigint not null check (points <> 0),
  order_id text not null,
  order_number text not null,
  at timestamptz not null default now()
);

create index entries_by_customer on entries (customer_id, id);
