import { distance } from "fastest-levenshtein";

/** Longer words get no suggestion, which bounds the time that an error message takes. */
const MAX_WORD_LENGTH = 200;

const lettersOf = (word: string): string => [...word].sort().join("");

/** The candidate that `word` is most likely a misspelling of, if any is near enough. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > MAX_WORD_LENGTH) return undefined;
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let limit = Math.min(3, Math.ceil(word.length / 4), word.length - 1);
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) > limit) continue;
    const other = candidate.toLowerCase();
    let edits = distance(wanted, other);
    // Two swapped letters are one slip, though Levenshtein counts two.
    if (edits === 2 && lettersOf(wanted) === lettersOf(other)) edits = 1;
    if (edits > limit) continue;
    best = candidate;
    limit = edits - 1;
  }
  return best;
}
