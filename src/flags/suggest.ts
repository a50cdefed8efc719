/**
 * Suggests known words for a mistyped one. It prefers words within one or two edits, and then words with that prefix.
 */
export function suggest(typed: string, known: readonly string[]): string[] {
  const word = typed.toLowerCase();
  const tolerance = word.length < 5 ? 1 : 2;
  const near = known.filter((name) => Math.abs(name.length - word.length) <= tolerance);
  const distances = near.map((name) => editDistance(word, name));
  const best = Math.min(tolerance, ...distances);
  const closest = near.filter((_, index) => distances[index] === best);
  return (closest.length > 0 || word.length < 2 ? closest : known.filter((name) => name.startsWith(word))).slice(0, 3);
}

export function didYouMean(suggestions: readonly string[]): string {
  return suggestions.length > 0 ? `\n\nDid you mean ${suggestions.map((word) => `'${word}'`).join(' or ')}?` : '';
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows: number[][] = [];
  const cell = (i: number, j: number): number => (i === 0 || j === 0 ? i + j : (rows[i]?.[j] ?? Infinity));
  for (let i = 1; i <= a.length; i++) {
    const row: number[] = [];
    rows[i] = row;
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        cell(i - 1, j) + 1,
        cell(i, j - 1) + 1,
        cell(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? cell(i - 2, j - 2) + 1 : Infinity,
      );
    }
  }
  return cell(a.length, b.length);
}
