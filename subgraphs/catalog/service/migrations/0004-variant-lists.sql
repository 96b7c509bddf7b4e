-- A product's variants once more, packed as variant-list.ts says. Putting them together from their
-- own rows at each read took most of a listing's time.
alter table products add column variant_list json;

create function pairs(list jsonb, one text, other text) returns json
  language sql
  return (
    select coalesce(json_agg(json_build_array(item -> one, item -> other) order by place), '[]')
    from jsonb_array_elements(list) with ordinality as items (item, place)
  );

update products set variant_list = (
  select coalesce(
    json_agg(
      json_build_array(
        variants.id,
        sku,
        pairs(options, 'name', 'value'),
        pairs(prices, 'minorUnits', 'currency'),
        pairs(compare_at_prices, 'minorUnits', 'currency'),
        weight_grams,
        requires_shipping,
        taxable,
        image
      )
      order by position
    ),
    '[]'
  )
  from variants
  where product_id = products.id
);

drop function pairs;

alter table products alter column variant_list set not null;
