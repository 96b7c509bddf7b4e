-- A product's row is locked by every change to its reviews, and outlives the product.
create table ratings (
  product_id text primary key,
  version integer not null default 0,
  count integer not null default 0,
  sum integer not null default 0,
  product_deleted boolean not null default false
);

create table reviews (
  id text collate "C" primary key,
  product_id text not null references ratings,
  customer_id text not null,
  rating integer not null check (rating between 1 and 5),
  title text not null,
  body text not null,
  author_name text not null,
  status text not null default 'PUBLISHED' check (status in ('PUBLISHED', 'HIDDEN')),
  created_at timestamptz not null default now(),
  updated_at timestamptz not null default now(),
  unique (customer_id, product_id)
);

create index reviews_of_product on reviews (product_id, status, id) include (rating);
create index reviews_hidden on reviews (id) where status = 'HIDDEN';

-- A replica of orders. An order that is not confirmed, or is cancelled, has no products here.
create table purchases (
  order_id text primary key,
  version integer not null,
  customer_id text not null,
  product_ids text[] not null
);

create index purchases_of_customer on purchases (customer_id);

create table erased_customers (
  customer_id text primary key
);
