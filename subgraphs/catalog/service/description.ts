/** Keeps text, structure, links and images. Drops scripts, styles, forms, frames and handlers. */
export async function sanitizeDescription(html: string): Promise<string> {
  // It is slow to load, and most processes never write a description.
  const { default: sanitize } = await import("sanitize-html");
  const safe = sanitize(html, {
    allowedTags: [...sanitize.defaults.allowedTags, "img", "del", "ins"],
    allowedAttributes: {
      a: ["href", "title"],
      img: ["src", "alt", "title", "width", "height"],
      td: ["colspan", "rowspan"],
      th: ["colspan", "rowspan", "scope"],
    },
    allowedSchemes: ["http", "https", "mailto", "tel"],
    allowedSchemesByTag: { img: ["http", "https"] },
  });
  // Neither means anything in HTML, and a trip through a spreadsheet would change both.
  return safe.replace(/\r\n?/g, "\n").trim();
}

const tagsWithinWords = /<\/?(?:a|b|em|i|mark|s|small|span|strong|sub|sup|u|wbr)\b[^>]*>/g;

/** The words of a sanitized description, in which only tags hold a bare < or >. */
export function descriptionText(sanitizedHtml: string): string {
  return sanitizedHtml
    .replace(tagsWithinWords, "")
    .replace(/<[^>]*>/g, " ")
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll("&quot;", '"')
    .replaceAll("&amp;", "&");
}
