import type { RopeReader } from '../../rope/reader.js';
import { hunk } from './align.js';
import type { Hunk } from './align.js';
import { diffStrings } from './strings.js';

/** Between the first difference and the last, at most this many units of a text are diffed. More become one change. */
export const MAX_DIFFED_LENGTH: number = 2 ** 26;

/** The equal ends of two texts are compared this many units at a time. */
const COMPARED_AT_ONCE = 2 ** 15;

/** How far the diffed part is widened to take in whole lines. */
const LONGEST_LINE_ADDED = 4096;

/** Where two texts of any size differ. It reads all of both, but holds only the part that differs. */
export function diffTexts(before: RopeReader, after: RopeReader, onProgress?: () => void): Hunk[] {
  const [oldLength, newLength] = [before.length(), after.length()];
  const shorter = Math.min(oldLength, newLength);
  /** How many units are equal from one end on, up to `most`. */
  const equalUnits = (most: number, fromEnd: boolean): number => {
    for (let done = 0; done < most; done += COMPARED_AT_ONCE) {
      onProgress?.();
      const size = Math.min(COMPARED_AT_ONCE, most - done);
      const [a, b] = [before, after].map((text) => {
        const start = fromEnd ? text.counted - done - size : done;
        return text.read(start, start + size);
      });
      if (a === b) continue;
      let equal = 0;
      while (fromEnd ? a[size - 1 - equal] === b[size - 1 - equal] : a[equal] === b[equal]) equal++;
      return done + equal;
    }
    return most;
  };
  let head = equalUnits(shorter, false);
  if (head === oldLength && head === newLength) return [];
  for (let left = LONGEST_LINE_ADDED; left > 0 && !before.startsLine(head); left--) head--;
  head = Math.min(before.pairStart(head), after.pairStart(head));
  let tail = equalUnits(shorter - head, true);
  const ends = (test: (text: RopeReader, offset: number) => boolean): boolean =>
    test(before, oldLength - tail) && test(after, newLength - tail);
  for (
    let left = LONGEST_LINE_ADDED;
    left > 0 && tail > 0 && !ends((text, offset) => text.startsLine(offset));
    left--
  )
    tail--;
  if (!ends((text, offset) => text.pairStart(offset) === offset)) tail--;
  const [oldTo, newTo] = [oldLength - tail, newLength - tail];
  const isOneSided = oldTo === head || newTo === head;
  if (isOneSided || Math.max(oldTo, newTo) - head > MAX_DIFFED_LENGTH)
    return [hunk(head, oldTo, head, newTo)];
  return diffStrings(before.read(head, oldTo), after.read(head, newTo), onProgress).map((each) =>
    hunk(head + each.oldFrom, head + each.oldTo, head + each.newFrom, head + each.newTo),
  );
}
