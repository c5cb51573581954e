// A shortest diff takes quadratic time when many lines change. So this goes through both texts once,
// and after a difference looks for the nearest place where they agree again. Only the short
// stretches between such places get a shortest diff.
import { diffArrays } from 'diff/lib/diff/array.js';
import { LineQueue } from './line-queue.js';

export interface DiffListener {
  kept(line: string): void;
  changed(removed: readonly string[], added: readonly string[]): void;
}

/** So many equal lines in a row are taken as agreement. One alone is often just a blank line. */
const AGREEING_LINES = 3;
const MOST_LINES_FOR_SHORTEST = 200;

/** How far ahead agreement is looked for. Past that the patch is still right, but longer than it need be. */
const LOOKAHEAD_LINES = 200_000;
const LOOKAHEAD_BYTES = 32 * 2 ** 20;

export function compareLines(
  oldLines: Iterable<string>,
  newLines: Iterable<string>,
  listener: DiffListener,
  run: number = AGREEING_LINES,
): void {
  const queues = [new LineQueue(oldLines), new LineQueue(newLines)] as const;
  const [before, after] = queues;
  for (;;) {
    const line = before.peek(0);
    if (line !== after.peek(0)) {
      const [removed, added] = findAgreement(queues, run).map((count, side) => queues[side].take(count));
      if (run === 1) listener.changed(removed, added);
      else refine(removed, added, listener);
    } else if (line === undefined) {
      return;
    } else {
      listener.kept(line);
      before.skip(1);
      after.skip(1);
    }
  }
}

/** How many lines of each side come before the first `run` lines that both have. */
function findAgreement(queues: readonly [LineQueue, LineQueue], run: number): number[] {
  const seen = [new Map<string, number>(), new Map<string, number>()];
  let ahead = 0;
  for (let bytes = 0; ahead < LOOKAHEAD_LINES && bytes < LOOKAHEAD_BYTES; ahead++) {
    const [oldKey, newKey] = queues.map((queue) => keyAt(queue, ahead, run));
    // An empty key is the end of a text, so the two ends agree.
    if (oldKey === newKey) return [ahead, ahead];
    const inNew = seen[1].get(oldKey);
    if (inNew !== undefined) return [ahead, inNew];
    const inOld = seen[0].get(newKey);
    if (inOld !== undefined) return [inOld, ahead];
    if (!seen[0].has(oldKey)) seen[0].set(oldKey, ahead);
    if (!seen[1].has(newKey)) seen[1].set(newKey, ahead);
    bytes += oldKey.length + newKey.length;
  }
  return [ahead, ahead];
}

function keyAt(queue: LineQueue, ahead: number, run: number): string {
  let key = '';
  for (let at = ahead; at < ahead + run; at++) key += queue.peek(at) ?? '';
  return key;
}

function refine(removed: string[], added: string[], listener: DiffListener): void {
  if (removed.length * added.length <= 1) return listener.changed(removed, added);
  if (removed.length + added.length > MOST_LINES_FOR_SHORTEST)
    return compareLines(removed, added, listener, 1);
  for (const part of diffArrays(removed, added)) {
    if (part.removed) listener.changed(part.value, []);
    else if (part.added) listener.changed([], part.value);
    else for (const line of part.value) listener.kept(line);
  }
}
