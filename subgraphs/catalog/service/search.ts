import { type RawBuilder, type SqlBool, sql } from "kysely";

/** Every word of a folded search occurs somewhere in the product, inside a longer word too. */
export function matchesSearch(search: string): RawBuilder<SqlBool> {
  const conditions = wordsOf(search).map((word) => sql`search_text like ${likePattern(word)}`);
  const characters = [...new Set(search.match(/\P{ASCII}/gu))];
  if (characters.length > 0) {
    // The words already imply this. It is here to let the planner use the index of characters.
    conditions.push(sql`non_ascii_characters(search_text) @> ${characters}::text[]`);
  }
  return sql`(${sql.join(conditions, sql` and `)})`;
}

/** It depends on nothing but the product and the search, so cursors hold while others change. */
export function relevanceTo(search: string): RawBuilder<number> {
  const wholeMatch = sql`
    case
      when search_title = ${search} then 200
      when strpos(search_keywords, ${`\n${search}\n`}) > 0 then 5
      else 0
    end
  `;
  return sql`(${sql.join([wholeMatch, ...wordsOf(search).map(pointsFor)], sql` + `)})`;
}

function pointsFor(word: string): RawBuilder<number> {
  return sql`
    case
      when strpos(' ' || search_title || ' ', ${` ${word} `}) > 0 then 40
      when strpos(' ' || search_title, ${` ${word}`}) > 0 then 30
      when strpos(search_title, ${word}) > 0 then 20
      when strpos(search_keywords, ${word}) > 0 then 10
      else 0
    end
  `;
}

function wordsOf(search: string): string[] {
  return [...new Set(search.split(" "))];
}

function likePattern(word: string): string {
  return `%${word.replace(/[\\%_]/g, "\\$&")}%`;
}
