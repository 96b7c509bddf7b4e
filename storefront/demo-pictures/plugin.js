import { readdirSync, readFileSync } from "node:fs";

const folder = new URL(".", import.meta.url);

const palette = new Map([
  ["black", "#2b302e"],
  ["brass", "#c2953a"],
  ["cream", "#f6efdd"],
  ["moss", "#78854a"],
  ["pine", "#2f5d4e"],
  ["rust", "#b9552f"],
  ["sand", "#cfae76"],
  ["slate", "#566a7d"],
]);

/**
 * Puts each drawing at demo/HANDLE.svg. One that lists `data-colours` is also put at
 * demo/HANDLE-COLOUR.svg, with that as its `currentColor`. The catalogue stores these names.
 * @returns {import("vite").Plugin}
 */
export function demoPictures() {
  return {
    name: "demo-pictures",
    generateBundle() {
      for (const file of readdirSync(folder).filter((name) => name.endsWith(".svg"))) {
        const drawing = readFileSync(new URL(file, folder), "utf8");
        this.emitFile({ type: "asset", fileName: `demo/${file}`, source: drawing });
        for (const colour of /data-colours="(.+?)"/.exec(drawing)?.[1]?.split(" ") ?? []) {
          const fileName = `demo/${file.replace(".svg", `-${colour}.svg`)}`;
          this.emitFile({ type: "asset", fileName, source: paint(drawing, colour) });
        }
      }
    },
  };
}

/**
 * @param {string} drawing
 * @param {string} colour
 */
function paint(drawing, colour) {
  const value = palette.get(colour);
  if (!value) {
    throw new Error(`Expected a colour of the palette, but got ${colour}.`);
  }
  return drawing.replace(/\bcolor="#\w+"/, `color="${value}"`);
}
