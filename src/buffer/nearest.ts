/** Comparing takes time in proportion to the length, and a name may come from a macro. */
const LONGEST_NAME = 64;

/** The fewest insertions, deletions and changes of a letter that make one word the other. */
function distance(one: string, other: string): number {
  let row = Array.from({ length: other.length + 1 }, (_, at) => at);
  for (const letter of one) {
    const next = [row[0] + 1];
    for (let at = 0; at < other.length; at++)
      next.push(Math.min(next[at] + 1, row[at + 1] + 1, row[at] + Number(letter !== other[at])));
    row = next;
  }
  return row[other.length];
}

/** The one of `names` that `name` is probably a misspelling of, if any is close enough. */
export function nearest(name: string, names: readonly string[]): string | undefined {
  if (name.length > LONGEST_NAME) return undefined;
  const word = name.toLowerCase().replaceAll('_', '');
  let best: string | undefined;
  let least = Math.min(3, 1 + word.length / 3);
  for (const each of names) {
    const far = distance(word, each.toLowerCase());
    if (far < least) [best, least] = [each, far];
  }
  return best;
}
