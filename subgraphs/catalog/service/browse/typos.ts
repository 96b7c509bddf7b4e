export const mostCorrections = 12;

/** The known words that a typed one may stand for, likeliest first. */
export function likelyMeant(typed: string, known: string[]): string[] {
  const { length } = [...typed];
  return (
    known
      .map((word) => ({
        word,
        edits: editsBetween(typed, word),
        isSwap: hasSameLetters(typed, word),
      }))
      .filter(({ edits }) => edits > 0 && edits <= (length < 8 ? 1 : 2))
      // Any other edit to a word of three letters makes another word: mug is no typo for rug.
      .filter(({ isSwap }) => length > 3 || isSwap)
      .sort(
        (a, b) =>
          a.edits - b.edits || Number(b.isSwap) - Number(a.isSwap) || (a.word < b.word ? -1 : 1),
      )
      .slice(0, mostCorrections)
      .map(({ word }) => word)
  );
}

/** How many letters must be added, dropped, changed or swapped with a neighbour. */
function editsBetween(from: string, to: string): number {
  const [source, target] = [[...from], [...to]];
  const width = target.length + 1;
  const costs: number[] = [];
  const cost = (row: number, column: number) => costs[row * width + column] ?? Infinity;
  for (let row = 0; row <= source.length; row++) {
    for (let column = 0; column <= target.length; column++) {
      if (row === 0 || column === 0) {
        costs.push(row + column);
        continue;
      }
      const isSame = source[row - 1] === target[column - 1];
      const isSwap =
        source[row - 1] === target[column - 2] && source[row - 2] === target[column - 1];
      costs.push(
        Math.min(
          cost(row - 1, column) + 1,
          cost(row, column - 1) + 1,
          cost(row - 1, column - 1) + (isSame ? 0 : 1),
          isSwap ? cost(row - 2, column - 2) + 1 : Infinity,
        ),
      );
    }
  }
  return cost(source.length, target.length);
}

function hasSameLetters(one: string, other: string): boolean {
  return [...one].sort().join("") === [...other].sort().join("");
}
