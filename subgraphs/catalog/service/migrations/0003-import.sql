-- Real catalogues repeat SKUs. Edits still refuse a new repeat, under the catalog's lock.
alter table variants drop constraint variants_sku_key;
create index variants_by_sku on variants (sku);

-- What another system knows a product by, so that a file without handles finds it again.
create table source_keys (
  key text collate "C" primary key,
  product_id text collate "C" not null references products on delete cascade
);

create index source_keys_by_product on source_keys (product_id);
