create table products (
  id text collate "C" primary key,
  version integer not null,
  handle text collate "C" not null unique,
  title text not null,
  description_html text not null,
  published boolean not null,
  vendor text,
  product_type text,
  tags text[] not null,
  images jsonb not null,
  created_at timestamptz not null,
  updated_at timestamptz not null
);

create table variants (
  id text collate "C" primary key,
  product_id text collate "C" not null references products on delete cascade,
  position integer not null,
  sku text collate "C" unique,
  options jsonb not null,
  prices jsonb not null,
  compare_at_prices jsonb not null,
  weight_grams integer not null check (weight_grams >= 0),
  requires_shipping boolean not null,
  taxable boolean not null,
  image jsonb,
  -- With the id, the in-stock filter reads this index alone.
  unique (product_id, position) include (id)
);

create table collections (
  id text collate "C" primary key,
  handle text collate "C" not null unique,
  title text not null,
  description text not null
);

create table memberships (
  collection_id text collate "C" not null references collections on delete cascade,
  product_id text collate "C" not null references products on delete cascade,
  position integer not null,
  primary key (product_id, collection_id),
  unique (collection_id, position)
);
