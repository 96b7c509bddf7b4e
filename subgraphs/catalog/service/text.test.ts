import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { descriptionText, sanitizeDescription } from "./description.js";
import { fold } from "./fold.js";
import { firstFreeHandle, handleFrom } from "./handle.js";
import { collectionInput } from "./inputs.js";

describe("fold", () => {
  it.each([
    ["  Crème\tBRÛLÉE ", "creme brulee"],
    ["STRAẞE Łódź Smørrebrød", "strasse lodz smorrebrod"],
    ["İSTANBUL ırmak", "istanbul irmak"],
    ["ΚΑΦΈΣ καφές Ёж", "καφεσ καφεσ еж"],
    ["Ｍｕｇ ﾏｸﾞ", "mug マグ"],
    ["한글 हिंदी", "한글 हिंदी"],
    ["Baker’s", "baker's"],
  ])("makes %j into %j", (text, folded) => {
    expect(fold(text)).toBe(folded);
  });
});

describe("handles", () => {
  it.each([
    ["Crème Brûlée (2 pots)", "creme-brulee-2-pots"],
    ["Baker’s Dozen", "bakers-dozen"],
    ["Чайник Синий", "чайник-синий"],
    ["マグカップ、青", "マグカップ-青"],
    ["☕️ !!", ""],
  ])("makes %j into %j", (title, handle) => {
    expect(handleFrom(title)).toBe(handle);
  });

  it("makes only handles that can be given back unchanged", () => {
    const titles = fc.string({ unit: "grapheme", maxLength: 150 });
    const property = fc.property(titles, (title) => {
      const handle = handleFrom(title) || undefined;
      const input = { title: "A", handle, productIds: [], clearProductIds: false };
      expect(collectionInput.parse(input).handle).toBe(handle);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("takes the first free suffix", () => {
    expect(firstFreeHandle("mug", new Set(["mug", "mug-2", "mug-4"]))).toBe("mug-3");
  });
});

describe("descriptions", () => {
  it.each([
    ['<a href="javascript:go()" target="x">Go</a>', "<a>Go</a>"],
    ['<img src="https://example.com/a" onerror="go()">', '<img src="https://example.com/a" />'],
    ['<img src="data:image/svg+xml,a">', "<img />"],
    ['<style>p {}</style><iframe src="/a"></iframe><p style="top: 0">A', "<p>A</p>"],
    ["1 < 2 & <b>bold</b>", "1 &lt; 2 &amp; <b>bold</b>"],
  ])("sanitizes %s", async (html, clean) => {
    expect(await sanitizeDescription(html)).toBe(clean);
  });

  it("gives the words without the markup", async () => {
    const html = '<p>Salt &amp; p<b>epp</b>er</p><p><a title="a > b">Caf&eacute;</a><br>1 < 2</p>';
    expect(fold(descriptionText(await sanitizeDescription(html)))).toBe("salt & pepper cafe 1 < 2");
  });
});
