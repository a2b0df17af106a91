import { closest, distance } from 'fastest-levenshtein';

/** Returns ` Did you mean "x"?` if a known word is close to the given word, and otherwise an empty string. */
export function suggest(word: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const lower = known.map((each) => each.toLowerCase());
  const best = closest(word.toLowerCase(), lower);
  const near = distance(word.toLowerCase(), best) <= Math.max(2, word.length / 3);
  return near ? ` Did you mean "${known[lower.indexOf(best)] ?? best}"?` : '';
}
