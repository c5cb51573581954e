import { countBreaks, detach, pairStart } from '../strings.js';
import { addLeaves, Leaf, leafOf, treeOf } from './node.js';
import type { Branch, Content } from './node.js';
import { replaceAcrossLeaves } from './path.js';
import { RopeReader } from './reader.js';
import type { SourceChunk } from './source.js';
import { concat, slice } from './splice.js';

/** What is loaded around an edit in a source: so many units at first, and at most so many leaves' worth. */
const FIRST_MARGIN = 6;
const LEAVES_AHEAD = 12;
/** Between edits this close, a copy of the text takes less memory than the leaves that would leave it in its source. */
const CLOSE = 192;
const FIRST_SURROGATE = 0xd800;

/**
 * The text of a buffer. The leaf being edited is held apart, cut in two where the last edit ended:
 *
 *     tree:  ... [ leaf ] [ stale leaf ] [ leaf ] ...
 *                         ^ focusStart
 *     focus:              [ left | right ]
 *
 * Typing appends to `left`, and touches neither the tree nor the rest of the leaf. The tree catches
 * up when it is next read.
 */
export class Rope extends RopeReader {
  /** The line breaks that the last `replace` took out and put in. */
  removedBreaks: number = 0;
  insertedBreaks: number = 0;

  private focusStart: number = 0;
  /** -1 when no leaf is in focus. */
  private focusEnd: number = -1;
  /** The end at which the leaf has grown enough to be split. */
  private focusLimit: number = 0;
  private focusBreaks: number = 0;
  private left: string = '';
  private right: string = '';
  private lastEdit: number = -1;
  private stride: number = 1;
  private stale: boolean = false;
  /** Where the last edit ended, if it inserted text that cannot be the first half of a surrogate pair; or -1. */
  private typedTo: number = -1;

  /** Replaces a counted range and returns what it held. If a source fails to read, nothing changes. */
  replace(from: number, to: number, insert: Content): Content {
    const small = typeof insert === 'string' && insert.length <= this.shape.leaf;
    const removed =
      small && ((from >= this.focusStart && to <= this.focusEnd) || this.focus(from, to))
        ? this.replaceInFocus(from, to, insert)
        : this.replaceOutOfFocus(from, to, insert);
    const growth = insert.length - (to - from);
    this.counted += growth;
    this.lastEdit = from;
    const endsWhole = small && insert !== '' && insert.charCodeAt(insert.length - 1) < FIRST_SURROGATE;
    this.typedTo = endsWhole ? from + insert.length : -1;
    if (this.removedBreaks + this.insertedBreaks > 0) {
      this.line = this.lineEnd = -1;
    } else if (this.line >= 0 && from <= this.lineEnd) {
      if (from < this.lineStart) this.lineStart += growth;
      this.lineEnd += growth;
    }
    if (this.focusEnd > this.focusLimit) this.settle();
    return removed;
  }

  override pairStart(offset: number): number {
    return offset === this.typedTo ? offset : super.pairStart(offset);
  }

  override codeAt(offset: number): number {
    const index = offset - this.focusStart;
    if (index >= 0 && offset < this.focusEnd) {
      const { left } = this;
      return index < left.length ? left.charCodeAt(index) : this.right.charCodeAt(index - left.length);
    }
    return super.codeAt(offset);
  }

  // Work that goes down the text, as a macro on each line does, reads `right` and leaves the tree be.

  override read(from: number, to: number): string {
    const gap = this.focusEnd - this.right.length;
    return from >= gap && to <= this.focusEnd ? this.right.slice(from - gap, to - gap) : super.read(from, to);
  }

  protected override endOfLine(line: number, start: number): number {
    const gap = this.focusEnd - this.right.length;
    const index = start >= gap && start < this.focusEnd ? this.right.indexOf('\n', start - gap) : -1;
    return index >= 0 ? gap + index : super.endOfLine(line, start);
  }

  private replaceInFocus(from: number, to: number, insert: string): string {
    const start = from - this.focusStart;
    const end = to - this.focusStart;
    let { left } = this;
    let removed = '';
    if (end === left.length) {
      if (start < end) {
        removed = left.slice(start);
        left = left.slice(0, start);
      }
    } else if (start >= left.length) {
      const { right } = this;
      const gap = left.length;
      removed = right.slice(start - gap, end - gap);
      this.right = right.slice(end - gap);
      left += right.slice(0, start - gap);
    } else {
      const text = left + this.right;
      removed = text.slice(start, end);
      this.right = text.slice(end);
      left = text.slice(0, start);
    }
    this.left = left + insert;
    this.removedBreaks = removed === '' ? 0 : countBreaks(removed);
    this.insertedBreaks = countBreaks(insert);
    this.focusBreaks += this.insertedBreaks - this.removedBreaks;
    this.focusEnd += insert.length - removed.length;
    this.stale = true;
    return removed === '' ? removed : detach(removed);
  }

  private replaceOutOfFocus(from: number, to: number, insert: Content): Content {
    const { shape } = this;
    const isShort = from < to && to - from <= shape.leaf && insert.length <= shape.leaf;
    const removed = isShort && typeof insert === 'string' ? this.copyOf(from, to, 'pieceAt') : undefined;
    if (removed === undefined) return this.replaceInTree(from, to, treeOf(insert, shape));
    this.releasePath();
    this.root = replaceAcrossLeaves(this.path, this.root, from, to, insert as string, shape);
    this.forgetLeaf();
    this.removedBreaks = countBreaks(removed);
    this.insertedBreaks = countBreaks(insert as string);
    return removed;
  }

  private replaceInTree(from: number, to: number, insert: Branch): Content {
    const { shape } = this;
    const root = this.share();
    const removed = slice(root, from, to);
    const head = concat(slice(root, 0, from), insert, shape);
    this.root = concat(head, slice(root, to, root.length), shape);
    this.forgetLeaf();
    this.removedBreaks = removed.breaks;
    this.insertedBreaks = insert.breaks;
    return compact(removed, shape.leaf);
  }

  /** Takes the leaf that holds the range into focus, if there is one and it can be a string. */
  private focus(from: number, to: number): boolean {
    this.releasePath();
    const { path } = this;
    // An insertion between two leaves goes to the first, which is where typing left off.
    this.root = path.descend(this.root, from === to && from > 0 ? from - 1 : from);
    const { leaf, start } = path;
    if (!leaf || to > start + leaf.length) return false;
    if (typeof leaf.stored !== 'string') {
      return this.loadAround(leaf, leaf.stored, from - start, to - start) && this.focus(from, to);
    }
    this.focusStart = start;
    this.focusEnd = start + leaf.length;
    this.focusLimit = start + (leaf.length > this.shape.leaf ? 2 * leaf.length : this.shape.leaf);
    this.focusBreaks = leaf.breaks;
    this.left = leaf.stored.slice(0, to - start);
    this.right = leaf.stored.slice(to - start);
    return true;
  }

  /** Turns the part of a source leaf around an edit into a string, so that edits near it are quick. */
  private loadAround(leaf: Leaf, chunk: SourceChunk, from: number, to: number): boolean {
    // Undo and rollback work at the edges of leaves, and must not need a source that may be gone.
    const atEdge = (index: number): boolean => index === 0 || index === leaf.length;
    const most = Math.max(1, this.shape.leaf >> 2);
    if ((atEdge(from) && atEdge(to)) || to - from > most || !chunk.isPlain()) return false;
    // Scattered edits each keep what they load, so it grows only while they stay close, in the way that they go.
    const step = this.path.start + from - this.lastEdit;
    const longest = (step < 0 ? 1 : LEAVES_AHEAD) * this.shape.leaf;
    const margin = Math.min(most, FIRST_MARGIN);
    this.stride =
      Math.abs(step) < Math.min(this.shape.leaf, CLOSE) ? Math.min(4 * this.stride, longest) : margin;
    const text = leaf.read();
    const start = pairStart(text, Math.max(0, from - (step < 0 ? this.stride : margin)));
    const end = Math.max(to, pairStart(text, Math.min(leaf.length, to + (step < 0 ? margin : this.stride))));
    const loaded = leafOf(detach(text.slice(start, end)));
    const breaks = leaf.breaksTo(start);
    const leaves = start > 0 ? [leaf.cut(0, start, 0, breaks), loaded] : [loaded];
    if (end < leaf.length) leaves.push(leaf.cut(end, leaf.length, breaks + loaded.breaks));
    this.root = this.path.splice(leaves);
    this.forgetLeaf();
    return true;
  }

  protected override settle(): void {
    if (!this.stale) return;
    this.stale = false;
    this.forgetLeaf();
    const text = this.left + this.right;
    if (text.length === 0 || text.length > this.shape.leaf) {
      // As a block, the text would be copied again by the next edit, and each copy kept by a piece of it.
      this.root = this.path.splice(addLeaves([], text, this.shape, false));
      this.focusEnd = -1;
    } else {
      // Searching makes V8 flatten the string, which would otherwise keep a node for each keystroke.
      const leaf = new Leaf(text.length, text.includes('\n') ? this.focusBreaks : 0, text, 0);
      this.path.swap(leaf);
      this.enterLeaf(leaf, this.focusStart, this.path.line);
    }
  }

  protected override releasePath(): void {
    this.settle();
    this.focusEnd = -1;
  }
}

/** A short tree of strings as one string, which is a tenth of the memory. */
function compact(tree: Branch, longest: number): Content {
  if (tree.height > 1 || tree.length > longest) return tree;
  let text = '';
  for (const leaf of tree.children as Leaf[]) {
    const piece = leaf.piece(0, leaf.length);
    if (typeof piece !== 'string') return tree;
    text += piece;
  }
  return detach(text);
}
