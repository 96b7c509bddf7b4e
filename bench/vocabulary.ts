// The words of the generated catalogue. Each list has its commonest first.
import { createRandom } from "./random.js";

function list(text: string): string[] {
  return text.trim().split(/\s+/);
}

/** Words that can be said but mean nothing: the long tail of names and terms. */
function invent(count: number, seed: number): string[] {
  const random = createRandom(seed);
  const onsets = list("b br c ch cl d f fl g gr h j k l m n p pr qu r s sh st t tr v w z");
  const rhymes = list("a e i o u al an ar el en er et in is ol on or um ay ou");
  const words = new Set<string>();
  while (words.size < count) {
    const length = random.between(2, 4);
    words.add(Array.from({ length }, () => random.pick(onsets) + random.pick(rhymes)).join(""));
  }
  return [...words];
}

export function capitalized(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1);
}

export const nouns = list(`
  shirt jacket mug bag dress lamp boots sweater chair bottle hat socks table blanket backpack
  candle scarf kettle gloves rug watch pillow knife bowl tent wallet belt vase towel notebook
  skillet sandals mirror basket necklace teapot snowboard helmet apron hammock lantern planter
  cardigan umbrella goggles thermos stool compass headphones charger keyboard speaker bracelet
`);

export const adjectives = list(`
  classic organic vintage slim large lightweight handmade waterproof modern soft compact rustic
  everyday insulated striped folding woven quilted heavy petite wireless recycled polished matte
  café crème élégant naïve
`);

export const materials = list(`
  cotton leather wool steel linen ceramic oak canvas glass bamboo silk copper denim walnut brass
  cashmere marble enamel suede titanium
`);

export const names = invent(20_000, 1);

export const prose = [
  ...list(`
    the and with for a of to in is your this made from our it that on you quality design easy
    perfect fit care wash use keeps day comfort durable finish warm dry size natural style gift
    home travel hand every built last pocket water season clean strong light fabric colour
  `),
  ...materials,
  ...adjectives,
  ...nouns,
  ...invent(30_000, 2),
];

export const vendors = invent(400, 3).map(capitalized);

export const tags = [
  ...list("new sale bestseller gift outdoor kitchen summer winter women men kids eco limited"),
  ...invent(600, 4),
];

export const colours = list("Black White Blue Grey Green Red Navy Brown Sand Olive Pink Ochre");

export const sizes = list("XS S M L XL XXL");

export const unspacedAdjectives = list(
  "青い 白い 手作り 軽量 防水 木製 经典 纯棉 不锈钢 便携 复古 陶瓷",
);

export const unspacedNouns = list(`
  茶碗 マグカップ 急須 手袋 帽子 リュック 風呂敷 包丁 茶壶 衬衫 背包 台灯 围巾 雨伞 保温杯 笔记本
`);
