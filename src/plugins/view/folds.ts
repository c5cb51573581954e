// The folds of one view. They are ranges in a private layer, so they follow edits, undo and rollbacks.
import { standard } from '../../buffer/index.js';
import type { RangeHandle, TextBuffer } from '../../buffer/index.js';
import type { FoldRange } from './types.js';

/** Undo brings back a fold whose text was deleted, unless more than this many such folds lie in one place. */
const MAX_DELETED_FOLDS = 100;

/**
 * A fold's range runs from the end of its first line to the start of the line after its last. Deleting
 * its last line then shortens it, and does not pull in the next.
 */
interface FoldData {
  /** The break of the first line. The fold is gone while that is deleted, so no other line inherits it. */
  readonly lineBreak: RangeHandle;
  /** Whether its last line is the empty one at the end of the text, which has no character to cover. */
  readonly endsEmpty: boolean;
}

interface Fold {
  readonly first: number;
  readonly last: number;
  readonly range: RangeHandle;
}

let lastId = 0;

function remove(range: RangeHandle): void {
  (range.data as FoldData).lineBreak.remove();
  range.remove();
}

/** All lines given to it must exist. A line is hidden if any fold hides it, so folds may nest and overlap. */
export class Folds {
  /** Until a fold is made, no answer needs a look-up. */
  wasUsed: boolean = false;
  private readonly layer: string = `.vipbuf.folds.${++lastId}`;

  constructor(private readonly buffer: TextBuffer) {}

  add(first: number, last: number): boolean {
    const { buffer, layer } = this;
    if (first === last || this.hiding(first + 1).some((fold) => fold.first === first && fold.last === last))
      return false;
    const from = buffer.GetOffset(first + 1, 0) - 1;
    const endsText = !buffer.HasLine(last + 1);
    const to = endsText ? buffer.GetLength() : buffer.GetOffset(last + 1, 0);
    const lineBreak = standard(buffer).AddRange(from, from + 1, { layer: `${layer}.breaks` });
    const data: FoldData = { lineBreak, endsEmpty: endsText && buffer.GetLineLength(last) === 0 };
    this.wasUsed = true;
    standard(buffer).AddRange(from, to, { layer, data, grow: 'start' });
    return true;
  }

  /** Removes the largest fold that starts at a line. Edits may have made several of that size. */
  removeAt(line: number): boolean {
    if (!this.buffer.HasLine(line + 1)) return false;
    const folds = this.hiding(line + 1).filter(({ first }) => first === line);
    const end = folds.reduce((most, { last }) => Math.max(most, last), 0);
    for (const { last, range } of folds) if (last === end) remove(range);
    return folds.length > 0;
  }

  /** Removes the folds that hide a line. */
  removeAround(line: number): boolean {
    const folds = this.hiding(line);
    for (const { range } of folds) remove(range);
    return folds.length > 0;
  }

  clear(): void {
    if (!this.wasUsed) return;
    for (const layer of [this.layer, `${this.layer}.breaks`]) standard(this.buffer).ClearRanges(layer);
  }

  all(): FoldRange[] {
    return this.touching(0, Infinity)
      .sort((a, b) => a.first - b.first || b.last - a.last)
      .filter(({ first, last }, at, all) => all[at - 1]?.first !== first || all[at - 1].last !== last)
      .map(({ first, last }) => [first, last]);
  }

  /** The line itself, or if it is hidden, the one in sight that it is folded under. */
  shownLine(line: number): number {
    for (let folds = this.hiding(line); folds.length > 0; folds = this.hiding(line)) line = folds[0].first;
    return line;
  }

  /** How many hidden lines follow a line that is shown. */
  hiddenUnder(line: number): number {
    if (!this.wasUsed) return 0;
    const [next, moved] = this.step(line, 1);
    return moved === 1 ? next - line - 1 : this.buffer.GetLastLineIndex() - line;
  }

  /**
   * Goes from a shown line by `count` shown lines, as far as the text allows, and says how many that was.
   * It looks only at the folds within `count` lines of those that it passes, not at all that they hide.
   */
  step(line: number, count: number): [line: number, moved: number] {
    return count < 0 ? this.stepUp(line, -count) : this.stepDown(line, count);
  }

  private stepDown(line: number, count: number): [line: number, moved: number] {
    const { buffer } = this;
    // Each hidden line on the way pushes the target further. All up to `done` have done so.
    let [target, done, hidden] = [Math.min(line + count, Number.MAX_SAFE_INTEGER), line, 0];
    for (;;) {
      const reach = buffer.HasLine(target) ? target : buffer.GetLastLineIndex();
      if (done >= reach) return [reach === target ? target : this.shownLine(reach), reach - line - hidden];
      for (const { first, last } of this.hiding(done + 1, reach)) {
        const lines = Math.max(0, last - Math.max(first, done));
        hidden += lines;
        target = Math.min(target + lines, Number.MAX_SAFE_INTEGER);
        done = Math.max(done, last);
      }
      done = Math.max(done, reach);
    }
  }

  private stepUp(line: number, count: number): [line: number, moved: number] {
    let [target, done, hidden] = [line - count, line, 0];
    for (;;) {
      const reach = Math.max(0, target);
      if (done <= reach) return [reach, reach - line + hidden];
      for (const { first, last } of this.hiding(reach, done - 1).sort((a, b) => b.last - a.last)) {
        const lines = Math.max(0, Math.min(last, done - 1) - first);
        hidden += lines;
        target -= lines;
        done = Math.min(done, first + 1);
      }
      done = Math.min(done, reach);
    }
  }

  /** The folds that hide any line from `top` to `bottom`, by first line. */
  private hiding(top: number, bottom: number = top): Fold[] {
    if (!this.wasUsed) return [];
    const { buffer } = this;
    return this.touching(buffer.GetOffset(top, 0), buffer.GetOffset(bottom, 0)).filter(
      ({ first, last }) => first < bottom && last >= top,
    );
  }

  private touching(from: number, to: number): Fold[] {
    const { buffer, layer } = this;
    const folds: Fold[] = [];
    const deleted: RangeHandle[] = [];
    for (const range of standard(buffer).GetRanges({ layer, from, to })) {
      const fold = this.foldOf(range);
      if (fold) folds.push(fold);
      else deleted.push(range);
    }
    // They would slow down each later look-up here. No range can be removed while a change is under way.
    if (deleted.length > MAX_DELETED_FOLDS && to !== Infinity) {
      queueMicrotask(() => deleted.forEach((range) => range.exists && !this.foldOf(range) && remove(range)));
    }
    return folds;
  }

  private foldOf(range: RangeHandle): Fold | undefined {
    const { lineBreak, endsEmpty } = range.data as FoldData;
    if (lineBreak.from === lineBreak.to) return undefined;
    const [first] = this.buffer.GetPosition(range.from as number);
    const [line, character] = this.buffer.GetPosition(range.to as number);
    const last = character > 0 || endsEmpty ? line : line - 1;
    return last > first ? { first, last, range } : undefined;
  }
}
