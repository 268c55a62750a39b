/** The number of insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = previous[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? older[j - 2]! + 1 : Infinity;
      row.push(Math.min(previous[j]! + 1, row[j - 1]! + 1, replaced, swapped));
    }
    older = previous;
    previous = row;
  }
  return previous[b.length]!;
}

/** The known word that `word` is most likely a misspelling of, for a "did you mean" hint. */
export function nearest(word: string, known: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  const tolerance = Math.min(3, Math.max(1, Math.floor(typed.length / 3)));
  let best: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const meant = candidate.toLowerCase();
    let distance = Math.abs(meant.length - typed.length) > tolerance ? Infinity : editDistance(typed, meant);
    if (distance > tolerance || distance >= Math.max(typed.length, meant.length)) {
      // "integer" for "int": a longer or shorter form of a word counts, after every real misspelling.
      const abbreviates = typed.startsWith(meant) || meant.startsWith(typed);
      distance = abbreviates && Math.min(typed.length, meant.length) >= 3 ? tolerance + 1 : Infinity;
    }
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** A hint to put after a sentence, or nothing when no known word is near. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const meant = nearest(word, known);
  return meant === undefined ? '' : ` Did you mean "${meant}"?`;
}
