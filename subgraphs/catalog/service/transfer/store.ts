import { sql } from "kysely";
import { isAnyOf } from "#platform/db/expressions";
import { collectionColumns } from "../collection-store.js";
import type { Db, Tables } from "../tables.js";

export function findSourceKeys(db: Db, keys: string[]) {
  return db.selectFrom("sourceKeys").selectAll().where(isAnyOf("key", keys)).execute();
}

export async function writeSourceKeys(db: Db, rows: Tables["sourceKeys"][]): Promise<void> {
  await sql`
    insert into source_keys (key, product_id)
    select *
    from unnest(${rows.map(({ key }) => key)}::text[], ${rows.map((row) => row.productId)}::text[])
    on conflict (key) do update set product_id = excluded.product_id
    where source_keys.product_id <> excluded.product_id
  `.execute(db);
}

/** A row for each SKU. One that many products share gives just the first of them. */
export async function findSkuOwners(db: Db, skus: string[]) {
  const { rows } = await sql<{ sku: string; id: string; isShared: boolean; hasSource: boolean }>`
    select *, exists (select from source_keys where product_id = owners.id) as has_source
    from (
      select sku, min(product_id) as id, count(*) > 1 as is_shared
      from variants
      where sku = any(${skus})
      group by sku
    ) as owners
  `.execute(db);
  return rows;
}

/** The products' handles that are one of these stems, or go on from one with a hyphen. */
export async function findHandlesFromAny(db: Db, stems: string[]): Promise<Set<string>> {
  const { rows } = await sql<{ handle: string }>`
    select handle
    from unnest(${[...new Set(stems)]}::text[]) as stem
    join products on handle >= stem and handle < stem || '.'
  `.execute(db);
  return new Set(rows.map(({ handle }) => handle));
}

export function findCollectionByTitle(db: Db, title: string) {
  return db
    .selectFrom("collections")
    .select(collectionColumns)
    .where("title", "=", title)
    .orderBy("id")
    .executeTakeFirst();
}

export async function findMemberIds(db: Db, collectionId: string): Promise<string[]> {
  const rows = await db
    .selectFrom("memberships")
    .select("productId")
    .where("collectionId", "=", collectionId)
    .orderBy("position")
    .execute();
  return rows.map(({ productId }) => productId);
}

export async function findPlacements(db: Db, productIds: string[]) {
  const { rows } = await sql<{
    productId: string;
    handle: string;
    title: string;
    rank: number;
    position: number;
    description: string | null;
  }>`
    select
      product_id, handle, title, rank, position + 1 as position,
      case when position = (select min(position) from memberships where collection_id = ranked.id)
        then description
      end as description
    from memberships
    join (select *, row_number() over (order by id)::integer as rank from collections) as ranked
      on ranked.id = collection_id
    where product_id = any(${productIds})
    order by rank
  `.execute(db);
  return rows.map((row) => ({ ...row, description: row.description ?? undefined }));
}

export async function findLayout(db: Db) {
  const { rows } = await sql<{ currencies: string[]; mostOptions: number }>`
    select
      array(
        select distinct price ->> 'currency'
        from variants, jsonb_array_elements(prices || compare_at_prices) as price
        order by 1
      ) as currencies,
      (select coalesce(max(jsonb_array_length(options)), 0) from variants) as most_options
  `.execute(db);
  return rows[0];
}
