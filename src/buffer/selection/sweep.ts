import { Secondaries } from './secondaries.js';
import { compareSpans, dropGoals, merged, NO_GOAL, pushMerging } from './span.js';
import type { Move, Span } from './span.js';
import { countBefore, firstEdge, spanAt, spansIn, splice, treeOfSpans } from './span-tree.js';
import type { SpanTree } from './span-tree.js';

/** The cursors as a sweep found them. Most sweeps never need them as a tree. */
interface Source {
  readonly spans: readonly Span[];
  tree?: SpanTree | undefined;
}

/**
 * The other cursors while work runs at one of them.
 *
 *     done ... recent | the cursor at work | waiting ...
 *
 * An edit nearly always lies between the two sides, and then only adds to `shift`. Any other edit
 * costs O(log n). An edit makes a new sweep, so that a command that fails inside the work can go
 * back to the old one. `take` and `leave` change it in place: they run between two pieces of work,
 * where a failure ends the whole sweep.
 */
export class Sweep {
  /** Nothing until an edit reaches the waiting cursors. The source stands in for it. */
  private waiting: SpanTree | undefined = undefined;
  /** The last `left` spans of `waiting` are still to be visited. They are not merged, so each gets its turn. */
  private left: number = 0;
  /** What `left` is while the work runs at the primary cursor. */
  private leftAtPrimary: number = 0;
  private shift: number = 0;
  private next: Span | undefined = undefined;
  /** The visited cursors stick left, so text that a neighbour types right there stays the neighbour's. */
  private done: Secondaries | undefined = undefined;
  private primary: Span | undefined = undefined;
  /** The offset from which an edit moves none of the visited cursors. */
  private settled: number = 0;
  private edited: boolean = false;

  private constructor(
    private readonly source: Source,
    /** Those visited since `done` was brought up to date, in order and after all of it. */
    private recent: Span[],
    /** The sweep whose work started this one. */
    public outer: Sweep | undefined,
  ) {}

  static over(spans: readonly Span[], primaryIndex: number, outer: Sweep | undefined): Sweep {
    const sweep = new Sweep({ spans }, [], outer);
    sweep.left = spans.length;
    sweep.leftAtPrimary = spans.length - 1 - primaryIndex;
    sweep.next = spans[0];
    return sweep;
  }

  get isOver(): boolean {
    return this.left === 0;
  }

  /** The next cursor to visit, as it is now. */
  take(): Span {
    const span = (this.next as Span).shifted(this.shift);
    this.left--;
    this.findNext();
    return this.edited ? span.withGoal(NO_GOAL) : span;
  }

  /** Notes where the work left a cursor. */
  leave(span: Span): void {
    this.settle(span);
    const { recent, done } = this;
    if (!this.primary && this.left === this.leftAtPrimary) this.primary = span;
    else if (
      recent.length > 0
        ? compareSpans(recent[recent.length - 1], span) <= 0
        : !done || done.tree.last.end < span.start
    ) {
      pushMerging(recent, span);
    } else this.done = this.flush()?.with(span);
  }

  /** Where all the cursors were left. */
  finish(): [primary: Span, others: Span[]] {
    const others = this.done ? this.done.slice().concat(this.recent) : this.recent;
    // An edit ends the goal columns of all cursors.
    if (this.edited) dropGoals(others);
    const primary = this.primary as Span;
    return [this.edited ? primary.withGoal(NO_GOAL) : primary, others];
  }

  mapped(from: number, to: number, inserted: number): Sweep {
    const sweep = this.afterEdit(this.outer?.mapped(from, to, inserted));
    if (from < this.settled) sweep.mapVisited(from, to, inserted);
    if (!this.next || to <= this.next.start + this.shift) sweep.shift += inserted - (to - from);
    else sweep.mapWaiting(from, to, inserted);
    return sweep;
  }

  /** The waiting cursors are then visited in their new order, and those that overlap only once. */
  moved(move: Move): Sweep {
    const sweep = this.afterEdit(this.outer?.moved(move));
    sweep.setVisited(sweep.flush()?.moved(move), this.primary?.moved(move));
    const { shift, left, leftAtPrimary } = this;
    const waiting = sweep.dropTaken();
    if (!waiting) return sweep;
    const place = (span: Span): Span => span.shifted(shift).moved(move);
    const first = countBefore(waiting, 'end', move.from - shift);
    const end = countBefore(waiting, 'start', move.to + 1 - shift);
    const spans = merged(spansIn(waiting, first, end).map(place));
    const primaryIndex = this.primary ? -1 : left - 1 - leftAtPrimary;
    sweep.left = left - (end - first) + spans.length;
    if (primaryIndex >= first && primaryIndex < end) {
      const primary = place(spanAt(waiting, primaryIndex));
      sweep.leftAtPrimary = sweep.left - 1 - first - spans.findIndex((span) => span.covers(primary));
    } else if (primaryIndex < first) sweep.leftAtPrimary += sweep.left - left;
    sweep.waiting = splice(
      waiting,
      first,
      end,
      spans.map((span) => span.shifted(-shift)),
      move.growth,
    );
    sweep.findNext();
    return sweep;
  }

  firstOffset(from: number): number {
    const { shift } = this;
    const waiting = this.dropTaken();
    const done = from > this.settled ? undefined : this.flush();
    const { start = -1, end = -1 } = this.primary ?? {};
    return Math.min(
      waiting ? firstEdge(waiting, from - shift) + shift : Infinity,
      done ? firstEdge(done.tree, from) : Infinity,
      start >= from ? start : end >= from ? end : Infinity,
      this.outer?.firstOffset(from) ?? Infinity,
    );
  }

  private afterEdit(outer: Sweep | undefined): Sweep {
    const sweep = new Sweep(this.source, this.recent, outer);
    sweep.waiting = this.waiting;
    sweep.left = this.left;
    sweep.leftAtPrimary = this.leftAtPrimary;
    sweep.shift = this.shift;
    sweep.next = this.next;
    sweep.done = this.done;
    sweep.primary = this.primary;
    sweep.settled = this.settled;
    sweep.edited = true;
    return sweep;
  }

  private settle(span: Span | undefined): void {
    if (span) this.settled = Math.max(this.settled, span.end + Math.sign(span.endOverhang));
  }

  /** The cursors still to be visited, as a tree. */
  private dropTaken(): SpanTree | undefined {
    const { source, left } = this;
    if (left === 0) return undefined;
    const tree = this.waiting ?? ((source.tree ??= treeOfSpans(source.spans)) as SpanTree);
    return (this.waiting = tree.count > left ? splice(tree, 0, tree.count - left, [], 0) : tree);
  }

  private findNext(): void {
    const { waiting, left } = this;
    const { spans } = this.source;
    if (left === 0) this.next = undefined;
    else this.next = waiting ? spanAt(waiting, waiting.count - left) : spans[spans.length - left];
  }

  private flush(): Secondaries | undefined {
    if (this.recent.length > 0) {
      this.done = this.done ? this.done.followedBy(this.recent) : Secondaries.of(this.recent);
      this.recent = [];
    }
    return this.done;
  }

  private setVisited(done: Secondaries | undefined, primary: Span | undefined): void {
    this.done = done;
    this.primary = primary;
    this.settled = 0;
    this.settle(done?.tree.last);
    this.settle(primary);
  }

  private mapVisited(from: number, to: number, inserted: number): void {
    const done = this.flush()?.mapped(from, to, inserted, false);
    this.setVisited(done, this.primary?.mapped(from, to, inserted, false));
  }

  private mapWaiting(from: number, to: number, inserted: number): void {
    const waiting = this.dropTaken() as SpanTree;
    [from, to] = [from - this.shift, to - this.shift];
    // Cursors that an earlier deletion pushed together at `from` stay there, and cost nothing.
    const stay = countBefore(waiting, 'end', from < to ? from + 1 : from);
    const pastLineEnd = stay > 0 && spanAt(waiting, stay - 1).endOverhang > 0;
    const first = pastLineEnd ? countBefore(waiting, 'end', from) : stay;
    const end = Math.max(first, countBefore(waiting, 'start', to));
    const moved = spansIn(waiting, first, end).map((span) => span.mapped(from, to, inserted, true));
    this.waiting = splice(waiting, first, end, moved, inserted - (to - from));
    this.findNext();
  }
}
