import { sql } from "kysely";
import type { Db } from "../tables.js";
import type { Viewer } from "../viewer.js";
import { isListedFor, matches } from "./conditions.js";
import { type Correction, queryForWord, wordsOfSearch } from "./search-query.js";
import { likelyMeant } from "./typos.js";
import { isSpellable, type Word } from "./words.js";

/**
 * Only a word that finds nothing as it was typed counts as a typo. So near misses never mix with
 * exact matches, under any sort or in any count.
 */
export async function correctSpelling(db: Db, search: string, viewer: Viewer) {
  const words = wordsOfSearch(search).filter(({ joined }) => isSpellable(joined));
  if (words.length === 0) {
    return [];
  }
  const lookups = words.map((word) => sql`(${nearWordsIfUnknown(word, viewer)})`);
  const { rows } = await sql<{ word: string; near: string[] }>`
    ${sql.join(lookups, sql` union all `)}
  `.execute(db);
  return rows
    .map(({ word, near }): Correction => ({ word, meant: likelyMeant(word, near) }))
    .filter(({ meant }) => meant.length > 0);
}

/**
 * A common word is among the newest products, which saves reading its long entry in the index.
 * Without `materialized`, the planner would scan the table in the hope of an early match.
 */
function nearWordsIfUnknown(word: Word, viewer: Viewer) {
  const isFound = sql`${matches(queryForWord(word))} and ${isListedFor(viewer)}`;
  return sql`
    with found as materialized (select from listings where ${isFound})
    select
      ${word.joined}::text as word,
      array(select word from vocabulary where typo_keys(word) && typo_keys(${word.joined})) as near
    where case
      when exists (
        select from (select * from listings order by id desc limit 100) as listings
        where ${isFound}
      ) then false
      else not exists (select from found)
    end
  `;
}
