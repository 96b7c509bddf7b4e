-- What a product is searched, filtered and sorted by. It is made afresh on every write.
create table listings (
  id text collate "C" primary key references products on delete cascade,
  published boolean not null,
  sort_title text collate "C" not null,
  -- The currencies that it has a price in, in order, such as 'EUR USD'.
  currencies text collate "C" not null,
  vendor text collate "C",
  product_type text collate "C",
  tags text[] collate "C" not null,
  -- Each is a name and a value, with a line feed between them.
  options text[] collate "C" not null,
  lexemes tsvector not null
);

create index listings_by_title on listings (sort_title, id);
create index listings_by_currencies on listings (currencies);
create index listings_by_vendor on listings (vendor);
create index listings_by_type on listings (product_type);
create index listings_unpublished on listings (id) where not published;

-- Every search reads the whole of a GIN index's pending list, so these lists are kept short.
create index listings_by_tag on listings using gin (tags) with (gin_pending_list_limit = 128);
create index listings_by_option on listings using gin (options) with (gin_pending_list_limit = 128);
create index listings_by_lexeme on listings using gin (lexemes) with (gin_pending_list_limit = 512);

-- Each product's lowest price in each currency, kept so that price sorts can walk an index.
create table lowest_prices (
  product_id text collate "C" not null references products on delete cascade,
  currency text collate "C" not null,
  minor_units bigint not null check (minor_units >= 0),
  primary key (product_id, currency)
);

create index lowest_prices_in_order on lowest_prices (currency, minor_units, product_id);

-- The words that a typo may stand for. One that no product has any more merely finds nothing.
create table vocabulary (word text collate "C" primary key);

-- A word's first six letters, and those with each left out in turn. Two words share one of these
-- if they differ there by a letter added, dropped or changed, or by a swapped pair.
create function typo_keys(word text) returns text[]
  language sql immutable parallel safe
  return array[
    left(word, 6),
    substr(word, 2, 5),
    left(word, 1) || substr(word, 3, 4),
    left(word, 2) || substr(word, 4, 3),
    left(word, 3) || substr(word, 5, 2),
    left(word, 4) || substr(word, 6, 1),
    left(word, 5)
  ];

create index vocabulary_by_typo on vocabulary using gin (typo_keys(word))
  with (gin_pending_list_limit = 128);

-- The two replicas have no foreign keys: an event may come before what it is about, and must not
-- wait for a write to the catalog. A variant without a row is untracked, and sells.
create table variant_stock (
  variant_id text collate "C" primary key,
  version integer not null,
  in_stock boolean not null
);

create index variant_stock_sold_out on variant_stock (variant_id) where not in_stock;

-- Every product has a row, so that the rating sort is one walk of an index.
create table ratings (
  product_id text collate "C" primary key,
  version integer not null default 0,
  count integer not null default 0,
  sum integer not null default 0,
  -- The average in millionths, and below it the count, which settles ties.
  score bigint not null generated always as (
    case when count > 0 then ((sum * 1000000::bigint / count) << 31) + count else 0 end
  ) stored
);

create index ratings_in_order on ratings (score, product_id);
