import type { Placed } from './anchor-tree.js';
import { Markers } from './markers.js';
import type { MarkerAnchor } from './markers.js';
import { RangeIndex } from './range-index.js';
import { Range } from './range.js';
import type { RangeEnd, RangeTraits } from './range.js';

/** A private layer is listed only when it is asked for by name. */
const isPrivate = (layer: string): boolean => layer.startsWith('.');

/**
 * The ranges of a document. The ends of all layers are markers in one set, so an edit costs the same
 * however many layers there are. The indexes beside that set serve the queries.
 */
export class Ranges {
  readonly ends: Markers = new Markers();
  private readonly layers = new Map<string, RangeIndex<Range>>();
  private readonly all = new RangeIndex<Range>(this.ends);
  private lastId: number = 0;

  layerNames(): string[] {
    return [...this.layers.keys()];
  }

  add(from: number, to: number, traits: RangeTraits): Range {
    const range = new Range(++this.lastId, traits);
    this.ends.add(range.start, from);
    this.ends.add(range.end, to);
    this.list(range);
    return range;
  }

  /** Removes a range in a way that `list` can take back: its ends follow the text until `drop`. */
  unlist(range: Range): void {
    if (!range.inLayer) return;
    const layer = this.layers.get(range.traits.layer) as RangeIndex<Range>;
    layer.remove(range.inLayer);
    if (layer.isEmpty) this.layers.delete(range.traits.layer);
    if (range.inAll) this.all.remove(range.inAll);
    range.inLayer = range.inAll = undefined;
  }

  list(range: Range): void {
    const name = range.traits.layer;
    let layer = this.layers.get(name);
    if (!layer) this.layers.set(name, (layer = new RangeIndex(this.ends)));
    range.inLayer = layer.insert(range);
    if (!isPrivate(name)) range.inAll = this.all.insert(range);
  }

  /** Removes a range for good. */
  drop(range: Range): void {
    this.unlist(range);
    for (const end of [range.start, range.end]) {
      end.range = undefined;
      this.ends.drop(end);
    }
  }

  fromOf(range: Range): number {
    return Math.min(this.ends.offsetOf(range.start) as number, this.toOf(range));
  }

  toOf(range: Range): number {
    return this.ends.offsetOf(range.end) as number;
  }

  /** The ranges that touch a window, in no order. With no layer, those of all that are not private. */
  touching(layer: string | undefined, from: number, to: number): Range[] {
    return (layer === undefined ? this.all : this.layers.get(layer))?.touching(from, to) ?? [];
  }

  /** Sorts by start, then by end, then by age. */
  sort(ranges: Range[]): Range[] {
    return ranges.sort(
      (a, b) => this.fromOf(a) - this.fromOf(b) || this.toOf(a) - this.toOf(b) || a.id - b.id,
    );
  }

  /** The ranges of any layer that have an end from `from` to `to`, both included. */
  endingIn(from: number, to: number): Set<Range> {
    return rangesOf(this.ends.between(from, to).map(([anchor]) => anchor));
  }

  /**
   * Puts ends back, as undo does. Unlike an edit this can change their order, so their ranges are
   * indexed again. The largest cluster of each side is spared that, by indexing again what it passes.
   * Otherwise each undo beside thousands of collapsed ranges would visit them all.
   */
  restore(placed: readonly Placed<MarkerAnchor>[]): void {
    const { ends } = this;
    const spared = [false, true].flatMap((side) => this.largestMove(placed, side) ?? []);
    ends.restore(placed);
    const moved = placed.map(([anchor]) => anchor);
    for (const { anchor, from, to } of spared) {
      for (const [passed] of ends.between(from, to)) {
        if (passed.sticksRight === anchor.sticksRight) moved.push(passed);
      }
    }
    const others = moved.filter((each) => !spared.some(({ anchor }) => anchor === each));
    const ranges = [...rangesOf(others)].filter((range) => range.inLayer);
    for (const range of ranges) this.unlist(range);
    for (const range of ranges) this.list(range);
  }

  /** The largest whole cluster of one side among `placed`, and the offsets between which it will move. */
  private largestMove(
    placed: readonly Placed<MarkerAnchor>[],
    sticksRight: boolean,
  ): { anchor: MarkerAnchor; from: number; to: number } | undefined {
    let largest: Placed<MarkerAnchor> | undefined;
    for (const each of placed) {
      const [anchor] = each;
      const isCandidate = anchor.sticksRight === sticksRight && anchor.present > 0 && !anchor.broken;
      if (isCandidate && anchor.size > (largest?.[0].size ?? 0)) largest = each;
    }
    const now = largest && this.ends.offsetOf(largest[0]);
    if (!largest || now === undefined) return undefined;
    return { anchor: largest[0], from: Math.min(now, largest[1]), to: Math.max(now, largest[1]) };
  }
}

/** The ranges that these ends, and the ends in these clusters, belong to. It empties the array. */
function rangesOf(anchors: MarkerAnchor[]): Set<Range> {
  const ranges = new Set<Range>();
  for (let anchor = anchors.pop(); anchor; anchor = anchors.pop()) {
    const { range } = anchor as RangeEnd;
    if (range) ranges.add(range);
    else for (const member of anchor.members ?? []) anchors.push(member);
  }
  return ranges;
}
