// The focused set as users see it: one list in text order, where the primary cursor has taken in
// the secondary ones that it touches.
import type { Cursor } from './cursor.js';
import { Secondaries } from './secondaries.js';
import { merged } from './span.js';
import type { Span } from './span.js';
import { Sweep } from './sweep.js';

/** The cursors that touch the offsets from `from` to `to`. O(log n) and those listed. */
export function spansTouching(cursor: Cursor, from: number = 0, to: number = Infinity): Span[] {
  const { others } = cursor;
  const touches = ({ start, end }: Span): boolean => start <= to && end >= from;
  if (!others) return [cursor.primary()].filter(touches);
  const around = others.joining(cursor.primary());
  const [first, end] = others.touching(from, to);
  return others
    .slice(first, Math.min(end, around.from))
    .concat(around.spans.filter(touches), others.slice(Math.max(first, around.to), end));
}

export function primaryIndexOf(cursor: Cursor): number {
  const primary = cursor.primary();
  const around = cursor.others?.joining(primary);
  return around ? around.from + around.spans.findIndex((span) => span.covers(primary)) : 0;
}

/** Calls `work` with each cursor in turn as the only one. It must run inside a transaction. */
export function visitEach(cursor: Cursor, work: (index: number) => void): void {
  if (!cursor.others) return work(0);
  const spans = spansTouching(cursor);
  const primaryIndex = primaryIndexOf(cursor);
  spans[primaryIndex] = spans[primaryIndex].withGoal(cursor.goal);
  // The work sees one cursor, so that `Paste` or a nested visit does not go round all of them again.
  cursor.others = undefined;
  cursor.setSweep(Sweep.over(spans, primaryIndex, cursor.backdrop.sweep));
  const sweep = (): Sweep => cursor.backdrop.sweep as Sweep;
  for (let index = 0; !sweep().isOver; index++) {
    cursor.setPrimary(sweep().take());
    work(index);
    sweep().leave(cursor.primary());
  }
  const [primary, visited] = sweep().finish();
  cursor.setSweep(sweep().outer);
  cursor.setPrimary(primary);
  const added = cursor.others as Secondaries | undefined;
  cursor.others = Secondaries.of(added ? merged(visited.concat(added.slice())) : visited);
}
