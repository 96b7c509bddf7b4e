create extension if not exists pg_trgm;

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
  updated_at timestamptz not null,
  -- These three are made from the rest on every write, with case and accents folded.
  search_title text collate "C" not null,
  search_keywords text collate "C" not null,
  search_text text collate "C" not null
);

create index products_by_title on products (search_title, id);
create index products_by_trigram on products using gin (search_text gin_trgm_ops);

-- Trigrams cannot find a Chinese or Japanese word of one or two characters, and in some locales
-- they skip all that is not ASCII. An index of those characters covers both cases.
create function non_ascii_characters(text) returns text[]
  language sql immutable parallel safe
  return string_to_array(regexp_replace($1, '[\x01-\x7f]+', '', 'g'), null);

create index products_by_character on products using gin (non_ascii_characters(search_text));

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
  unique (product_id, position)
);

-- Each product's lowest price in each currency, kept so that price sorts can walk an index.
create table lowest_prices (
  product_id text collate "C" not null references products on delete cascade,
  currency text collate "C" not null,
  minor_units bigint not null check (minor_units >= 0),
  primary key (product_id, currency)
);

create index lowest_prices_in_order on lowest_prices (currency, minor_units, product_id);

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
