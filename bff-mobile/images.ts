import { badInput } from "./user-errors.js";

interface Rendition {
  url: string;
  alt?: string | null;
  width?: number | null;
  height?: number | null;
}

/** Something that is shown by one picture. */
export interface Pictured {
  picture: Rendition | null | undefined;
  /** The product's images, among which there may be other sizes of that picture. */
  images: readonly Rendition[];
}

type Sized = Rendition & { width: number };

const widestPixels = 8192;

/** Only ever builds an address. The image itself is the app's to fetch. */
export function createImagePicker(template: string | undefined) {
  return ({ picture, images }: Pictured, width: number): string | undefined => {
    if (width < 1 || width > widestPixels) {
      const message = `Use a whole number from 1 to ${widestPixels}.`;
      throw badInput([{ code: "INVALID", field: ["width"], message }]);
    }
    if (!picture) {
      return undefined;
    }
    const sizes = sizesOf(picture, images);
    const chosen = sizes.find((size) => size.width >= width) ?? sizes.at(-1) ?? picture;
    return template ? fillIn(template, chosen, width) : chosen.url;
  };
}

/**
 * The catalog does not link renditions, so they are known by their alt text and proportions. Where
 * two such images have one width they are different pictures, and none can be told from another.
 */
function sizesOf(picture: Rendition, images: readonly Rendition[]): Sized[] {
  if (!isSized(picture)) {
    return [];
  }
  const others = images.filter(isSized).filter((image) => image.url !== picture.url);
  const sizes = [picture, ...others.filter((image) => looksAlike(image, picture))];
  const isAmbiguous = new Set(sizes.map(({ width }) => width)).size < sizes.length;
  return isAmbiguous ? [picture] : sizes.toSorted((left, right) => left.width - right.width);
}

function isSized(image: Rendition): image is Sized {
  return Boolean(image.width);
}

function looksAlike(left: Sized, right: Sized): boolean {
  if ((left.alt ?? "") !== (right.alt ?? "")) {
    return false;
  }
  if (!left.height || !right.height) {
    return !left.height && !right.height;
  }
  // Scaled to the narrower one's width, the heights may differ by a pixel of rounding.
  const difference = Math.abs(left.height * right.width - right.height * left.width);
  return difference <= Math.max(left.width, right.width);
}

/** A CDN is never asked to enlarge: that costs bytes and adds nothing. */
function fillIn(template: string, source: Rendition, width: number): string {
  return template
    .replaceAll("{width}", String(Math.min(width, source.width ?? width)))
    .replaceAll("{url}", encodeURIComponent(source.url));
}
