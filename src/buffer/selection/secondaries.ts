import { dropGoals, merged } from './span.js';
import type { Move, Span } from './span.js';
import { countBefore, spanAt, spansIn, splice, treeOfSpans } from './span-tree.js';
import type { SpanTree } from './span-tree.js';

/** What a span would do to a list: the spans from index `from` up to `to` would become `spans`. */
export interface Joining {
  readonly from: number;
  readonly to: number;
  readonly spans: Span[];
}

/** The cursors besides the primary one, in text order and apart. It is immutable, and never empty. */
export class Secondaries {
  private constructor(
    readonly tree: SpanTree,
    /** Any edit ends every cursor's goal column, without a visit to each. */
    private readonly goalsHold: boolean,
  ) {}

  /** From spans that are in order and apart. */
  static of(spans: readonly Span[]): Secondaries | undefined {
    const tree = treeOfSpans(spans);
    return tree && new Secondaries(tree, true);
  }

  get count(): number {
    return this.tree.count;
  }

  slice(from: number = 0, to: number = this.count): Span[] {
    const spans = spansIn(this.tree, from, to);
    return this.goalsHold ? spans : dropGoals(spans);
  }

  /** The indexes of the spans that touch the offsets from `from` to `to`. */
  touching(from: number, to: number): [from: number, to: number] {
    return [countBefore(this.tree, 'end', from), countBefore(this.tree, 'start', to + 1)];
  }

  /** O(log n), however many spans it covers. */
  joining(span: Span): Joining {
    const [from, to] = this.touching(span.start, span.end);
    const [, headEnd] = this.touching(span.start, span.start);
    const [tailStart] = this.touching(span.end, span.end);
    // Those between lie wholly inside the span.
    const near = [...this.slice(from, headEnd), ...this.slice(Math.max(headEnd, tailStart), to)];
    return { from, to, spans: merged([...near, span]) };
  }

  with(span: Span): Secondaries {
    const { from, to, spans } = this.joining(span);
    return new Secondaries(splice(this.tree, from, to, spans, 0) as SpanTree, this.goalsHold);
  }

  /** With more spans, which are in order and apart and come after its last. */
  followedBy(spans: readonly Span[]): Secondaries {
    const { count } = this;
    return new Secondaries(splice(this.tree, count, count, spans, 0) as SpanTree, this.goalsHold);
  }

  /** O(log n) and the cursors in the replaced text. Those that run together become one. */
  mapped(from: number, to: number, inserted: number, sticksRight: boolean = true): Secondaries {
    const [first, end] = this.touching(from, to);
    const growth = inserted - (to - from);
    const before = spansIn(this.tree, first, end);
    const after = merged(before.map((span) => span.mapped(from, to, inserted, sticksRight)));
    if ((growth === 0 || end === this.count) && sameSpans(before, after)) {
      return this.goalsHold ? new Secondaries(this.tree, false) : this;
    }
    return new Secondaries(splice(this.tree, first, end, after, growth) as SpanTree, false);
  }

  moved(move: Move): Secondaries {
    const [first, end] = this.touching(move.from, move.to);
    const after = merged(this.slice(first, end).map((span) => span.moved(move)));
    return new Secondaries(splice(this.tree, first, end, after, move.growth) as SpanTree, false);
  }

  /** Whether it has the same anchors and heads. Most edits move the last, which is compared first. */
  equals({ tree }: Secondaries): boolean {
    if (tree === this.tree) return true;
    const { count } = tree;
    if (count !== this.count || !spanAt(tree, count - 1).equals(this.tree.last)) return false;
    return sameSpans(spansIn(tree, 0, count), spansIn(this.tree, 0, count));
  }
}

function sameSpans(a: readonly Span[], b: readonly Span[]): boolean {
  return a.length === b.length && a.every((span, index) => span.equals(b[index]));
}
