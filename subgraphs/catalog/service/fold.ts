// Unicode does not take these apart into a plain letter and an accent.
const plainForms: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  đ: "d",
  ð: "d",
  þ: "th",
  ħ: "h",
  ı: "i",
  ł: "l",
  "‘": "'",
  "’": "'",
  "“": '"',
  "”": '"',
};

const specialForms = new RegExp(`[${Object.keys(plainForms).join("")}]`, "g");

// In Japanese, Thai or Hindi a mark makes another letter, so those scripts keep theirs.
const optionalMarks = /(?<=[\p{sc=Greek}\p{sc=Cyrillic}\p{sc=Hebrew}\p{sc=Arabic}])\p{Mn}+/gu;

/** Lower case, with Latin letters made plain. Other scripts keep their spelling. */
export function foldLatin(text: string): string {
  return text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/(?<=\p{sc=Latin})\p{Mn}+/gu, "")
    .replace(specialForms, (character) => plainForms[character] ?? character)
    .normalize("NFC");
}

/** The form in which text is searched and sorted: no case, no accents, and single spaces. */
export function fold(text: string): string {
  return foldLatin(text)
    .normalize("NFD")
    .replace(optionalMarks, "")
    .replaceAll("ς", "σ")
    .replace(/\s+/g, " ")
    .trim()
    .normalize("NFC");
}

/** Cuts between code points, so that no surrogate pair is split. */
export function truncate(text: string, longest: number): string {
  return [...text].slice(0, longest).join("");
}
