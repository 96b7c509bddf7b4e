/** Folded here because what PostgreSQL takes for a capital depends on the server's locale. */
export function searchWordsOf(text: string): string[] {
  const withoutAccents = text.normalize("NFKD").replace(/[\u0300-\u036f]/g, "");
  // Going through capitals makes ß match ss, and a sigma has two lower-case forms.
  const folded = withoutAccents.toUpperCase().toLowerCase().replaceAll("ς", "σ");
  return folded.split(/\s+/).filter((word) => word !== "");
}

export function searchTextOf({ email, name }: { email: string; name: string }): string {
  return searchWordsOf(`${email} ${name}`).join(" ");
}
