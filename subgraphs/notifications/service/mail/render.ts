import { bodyOf, type Letter } from "../notices/letter.js";

/** A letter with its greeting and signature. Nothing in a letter is ever taken as markup. */
export function renderMail(letter: Letter, names: { shop: string; recipient: string | null }) {
  const greeting = names.recipient ? `Hello ${names.recipient},` : "Hello,";
  const html = [
    "<!doctype html>",
    '<html lang="en">',
    '<body style="font-family: sans-serif; line-height: 1.5; max-width: 36em">',
    `<h1 style="font-size: 1.25em">${escapeHtml(letter.title)}</h1>`,
    ...[greeting, ...letter.paragraphs].map(paragraphHtml),
    ...(letter.link ? [linkHtml(letter.link)] : []),
    paragraphHtml(names.shop),
    "</body>",
    "</html>",
  ];
  return {
    subject: `${names.shop}: ${letter.title}`,
    text: `${[letter.title, greeting, bodyOf(letter), names.shop].join("\n\n")}\n`,
    html: `${html.join("\n")}\n`,
  };
}

function paragraphHtml(text: string): string {
  return `<p>${escapeHtml(text).replace(/\r?\n/g, "<br>")}</p>`;
}

/** Only a web address becomes a link. */
function linkHtml({ label, url }: { label: string; url: string }): string {
  return /^https?:\/\//i.test(url)
    ? `<p><a href="${escapeHtml(url)}">${escapeHtml(label)}</a></p>`
    : paragraphHtml(`${label}: ${url}`);
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
