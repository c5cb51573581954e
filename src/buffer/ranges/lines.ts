import { Anchor, AnchorTree } from './anchor-tree.js';
import type { Placed } from './anchor-tree.js';

/**
 * Which of the lines that a change touches live on. The same rule serves the change's inverse, so
 * undo never puts two anchors on one line.
 *
 * - `first`: the line it starts in.
 * - `last`: the line it ends in, as when whole lines are inserted or deleted above it.
 * - `ends`: both, if they are two lines before and after; otherwise the first.
 * - `all`: every line, as far as the new text has as many.
 * - `none`: the caller puts them back.
 */
export type Survivors = 'first' | 'last' | 'ends' | 'all' | 'none';

/** A line that has attributes or a handle. It is out of the tree while the line is deleted. */
export class LineAnchor extends Anchor {
  attributes: Map<string, unknown> | undefined = undefined;
  handle: WeakRef<object> | undefined = undefined;
}

/** Where the `index`th of the touched lines goes, from the first of them; -1 if it is deleted. */
function fate(index: number, removed: number, inserted: number, survivors: Survivors): number {
  if (survivors === 'all') return index <= inserted ? index : -1;
  if (survivors === 'last') return index === removed ? inserted : -1;
  if (survivors === 'none') return -1;
  if (index === 0) return 0;
  return survivors === 'ends' && index === removed && inserted > 0 ? inserted : -1;
}

export class LineAnchors extends AnchorTree<LineAnchor> {
  at(line: number): LineAnchor | undefined {
    return this.root && this.between(line, line)[0]?.[0];
  }

  ensure(line: number): LineAnchor {
    let anchor = this.at(line);
    if (!anchor) this.insert((anchor = new LineAnchor()), line);
    return anchor;
  }

  /** Drops an anchor that nothing needs any more, so that its line costs nothing again. */
  release(anchor: LineAnchor): void {
    if (anchor.inTree && !anchor.attributes?.size && !anchor.handle?.deref()) this.remove(anchor);
  }

  /** Follows a change that starts in `line`, and returns the anchors of the lines that it deleted. */
  map(
    line: number,
    removed: number,
    inserted: number,
    survivors: Survivors,
  ): Placed<LineAnchor>[] | undefined {
    const touched = this.between(line, line + removed);
    for (const [anchor] of touched) this.remove(anchor);
    this.shift(line + removed + 1, inserted - removed);
    let deleted: Placed<LineAnchor>[] | undefined;
    for (const placed of touched) {
      const index = fate(placed[1] - line, removed, inserted, survivors);
      if (index >= 0) this.insert(placed[0], line + index);
      else (deleted ??= []).push(placed);
    }
    return deleted;
  }

  restore(placed: readonly Placed<LineAnchor>[]): void {
    for (const [anchor, line] of placed) {
      const usurper = this.at(line);
      if (usurper) this.remove(usurper);
      if (anchor.inTree) this.remove(anchor);
      this.insert(anchor, line);
    }
  }
}
