// What the buffer's ranges do to a row: they lie over its text, and add text of their own.
import { standard } from '../../buffer/index.js';
import type { AddedText, RangeHandle, TextBuffer } from '../../buffer/index.js';
import { firstIndex } from '../../kit/index.js';
import type { Addition } from './layout.js';

export interface PlacedAddition extends Addition {
  readonly range: RangeHandle;
  readonly style: string | undefined;
}

export const NO_DECORATIONS: readonly RangeHandle[] = Object.freeze([]);

const NO_ADDITIONS: readonly PlacedAddition[] = [];

/** At one place, what closes a range comes first, then what empty ranges add, and then what opens a range. */
function rankOf({ range, followsCursor }: PlacedAddition): number {
  if (range.from === range.to) return followsCursor ? 2 : 1;
  return followsCursor ? 0 : 3;
}

/** The text that ranges add between two offsets, in order. That at `to` counts only if it ends a line. */
export function additionsIn(
  buffer: TextBuffer,
  from: number,
  to: number,
  endsLine: boolean,
): readonly PlacedAddition[] {
  const ranges = standard(buffer).GetRanges({ from, to });
  if (ranges.length === 0) return NO_ADDITIONS;
  const additions: PlacedAddition[] = [];
  const add = (range: RangeHandle, added: AddedText, offset: number, followsCursor: boolean): void => {
    const { text, style } = typeof added === 'string' ? { text: added, style: undefined } : added;
    if (text === '' || offset < from || offset > to || (offset === to && !endsLine)) return;
    additions.push({ index: offset - from, text, followsCursor, range, style });
  };
  for (const range of ranges) {
    if (range.before) add(range, range.before, range.from as number, false);
    if (range.after) add(range, range.after, range.to as number, true);
  }
  return additions.sort((a, b) => a.index - b.index || rankOf(a) - rankOf(b));
}

/** The ranges over some characters of one line. */
export class RowDecorations {
  private readonly ranges: { readonly from: number; readonly to: number; readonly handle: RangeHandle }[];
  /** The characters at which any of them starts or ends, in order. */
  private readonly edges: number[];
  /** The last answer, which holds for all characters between the same two edges. */
  private last: { from: number; to: number; handles: readonly RangeHandle[] } | undefined;

  static of(buffer: TextBuffer, line: number, from: number, to: number): RowDecorations {
    const start = buffer.GetOffset(line, 0);
    const handles = standard(buffer).GetRanges({ from: start + from, to: start + to });
    return handles.length === 0 ? NONE : new RowDecorations(handles, start);
  }

  /** `start` is the offset of the line. */
  constructor(handles: readonly RangeHandle[], start: number) {
    this.ranges = handles
      .map((handle) => ({ from: (handle.from as number) - start, to: (handle.to as number) - start, handle }))
      .filter((range) => range.from < range.to);
    this.edges = this.ranges.flatMap((range) => [range.from, range.to]).sort((a, b) => a - b);
  }

  /** The first character after this one at which a range starts or ends, or Infinity. */
  nextEdge(character: number): number {
    const { edges } = this;
    if (edges.length === 0) return Infinity;
    return edges.at(firstIndex(edges.length, (index) => edges[index] > character)) ?? Infinity;
  }

  /** The ranges that cover any part of one grapheme. */
  over(from: number, to: number): readonly RangeHandle[] {
    const { ranges, edges, last } = this;
    if (ranges.length === 0) return NO_DECORATIONS;
    if (last && last.from <= from && to <= last.to) return last.handles;
    const handles = ranges.filter((range) => range.from < to && range.to > from).map(({ handle }) => handle);
    const next = firstIndex(edges.length, (index) => edges[index] > from);
    const between = { from: edges[next - 1] ?? 0, to: edges[next] ?? Infinity, handles };
    this.last = to <= between.to ? between : undefined;
    return handles;
  }
}

const NONE = /* @__PURE__ */ new RowDecorations([], 0);
