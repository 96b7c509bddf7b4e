create table inbox (
  consumer text not null,
  event_id text not null,
  handled_at timestamptz not null default now(),
  primary key (consumer, event_id)
);

-- What each order has added to the counts, so that a later version can take it back.
create table orders (
  id text collate "C" primary key,
  version integer not null,
  product_ids text[] not null default '{}',
  paired_ids text[] not null default '{}'
);

create table sales (
  product_id text collate "C" primary key,
  orders integer not null
);

create index sales_best_first on sales (orders desc, product_id);

-- Each pair is here in both directions, so a product's partners are one range of the key.
create table pairs (
  product_id text collate "C" not null,
  partner_id text collate "C" not null,
  orders integer not null,
  primary key (product_id, partner_id)
);

-- A replica of the catalog. A deleted product keeps its row, or a late event would bring it back.
create table products (
  id text collate "C" primary key,
  version integer not null,
  hidden boolean not null
);
