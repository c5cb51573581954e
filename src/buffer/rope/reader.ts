import { detach, isHighSurrogate, isLowSurrogate, NEWLINE } from '../strings.js';
import { Block } from './block.js';
import { chunkLeaf, Leaf } from './node.js';
import type { Branch, Content, Node, Shape } from './node.js';
import { PACE_LENGTH, PacedString } from './paced-string.js';
import type { Pace } from './paced-string.js';
import { LeafPath } from './path.js';
import type { Piece, SourceChunk, TextSource } from './source.js';
import { slice } from './splice.js';

const MOST_COUNTED_AT_ONCE = 256;
const NO_LEAF = new Leaf(0, 0, '', 0);

/**
 * Reads a tree, followed by the part of a source that is not counted yet. It remembers the last
 * leaf, line break and line that it found, so reading nearby costs no walk. Arguments are trusted.
 */
export class RopeReader {
  /** The length of the text that is counted so far. */
  counted: number;
  /** The line that `findLine` or `findOffset` last found, or -1. */
  line: number = -1;
  lineStart: number = 0;
  /** The offset of that line's break, or of the end of the text. */
  lineEnd: number = -1;

  pace: Pace | undefined = undefined;

  protected readonly path: LeafPath;
  private leaf: Leaf = NO_LEAF;
  private leafText: string | undefined = undefined;
  private leafStart: number = 0;
  private leafLine: number = 0;
  /** A line break in that leaf: which one it is, and where. Both are -1 before the first. */
  private knownBreak: number = -1;
  private knownIndex: number = -1;

  constructor(
    protected root: Branch,
    readonly shape: Shape,
    protected source: TextSource | undefined = undefined,
    private nextChunk: number = 0,
  ) {
    this.counted = root.length;
    this.path = new LeafPath(shape);
  }

  /** Brings the tree up to date. Only a rope that is being edited has anything to do. */
  protected settle(): void {}

  /** Like `settle`, before the path is used for something else or given up. */
  protected releasePath(): void {}

  protected forgetLeaf(): void {
    this.leaf = NO_LEAF;
    this.leafText = undefined;
  }

  /** A reader of the present text that no later edit affects. O(1). */
  fork(): RopeReader {
    const reader = new RopeReader(this.share(), this.shape, this.source, this.nextChunk);
    reader.pace = this.pace;
    return reader;
  }

  slice(from: number, to: number): Branch {
    return slice(this.share(), from, to);
  }

  /** A counted range as an edit holds it: short text as a string, unless only its source has its bytes. */
  content(from: number, to: number): Content {
    const isShort = to - from <= this.shape.leaf;
    return (isShort ? this.copyOf(from, to, 'plainPieceAt') : undefined) ?? this.slice(from, to);
  }

  /** A short range as a string of its own, unless that way of reading it gives a piece that is no string. */
  protected copyOf(from: number, to: number, read: 'pieceAt' | 'plainPieceAt'): string | undefined {
    let text = '';
    while (from + text.length < to) {
      const piece = this[read](from + text.length, to);
      if (typeof piece !== 'string') return undefined;
      text += piece;
    }
    return detach(text);
  }

  protected share(): Branch {
    this.releasePath();
    this.path.disown();
    return this.root;
  }

  /** Takes in chunks until the text is this long, and says whether there were any. Many at once cost far less. */
  private countTo(offset: number): boolean {
    const leaves: Leaf[] = [];
    let counted = this.counted;
    let ended = false;
    while (counted < offset && leaves.length < MOST_COUNTED_AT_ONCE) {
      const chunk = this.source?.chunk(this.nextChunk + leaves.length);
      if (!chunk) {
        ended = true;
        break;
      }
      leaves.push(chunkLeaf(chunk));
      counted += chunk.length;
    }
    if (ended) this.source = undefined;
    if (leaves.length === 0) return false;
    this.releasePath();
    this.path.descend(this.root, this.counted);
    const last = this.path.leaf;
    this.root = this.path.splice(last ? [last, ...leaves] : leaves);
    this.nextChunk += leaves.length;
    this.counted = counted;
    return true;
  }

  /** The chunks after the counted text. They are not taken in. */
  *uncounted(): Generator<SourceChunk> {
    const { source } = this;
    for (let index = this.nextChunk, chunk; (chunk = source?.chunk(index)); index++) yield chunk;
  }

  /** An offset from which on the source knows that a literal does not start, or `Infinity`. */
  endOfLiteral(literal: string): number {
    return this.source?.lacksFrom?.(this.nextChunk, literal) ? this.counted : Infinity;
  }

  /** Whether the text is at least this long, counting no further than that. */
  reaches(offset: number): boolean {
    while (offset > this.counted) {
      if (!this.countTo(offset)) return false;
      if (offset > this.counted && this.source) this.pace?.();
    }
    return true;
  }

  length(): number {
    while (this.source && this.countTo(Infinity)) if (this.source) this.pace?.();
    return this.counted;
  }

  estimateLength(): number {
    return this.source?.estimateFrom
      ? this.counted + this.source.estimateFrom(this.nextChunk)
      : this.length();
  }

  lineCount(): number {
    this.length();
    this.settle();
    return this.root.breaks + 1;
  }

  private descend(target: number, byBreak: boolean): void {
    let node: Node = this.root;
    let start = 0;
    let line = 0;
    for (let height = this.root.height; height > 0; height--) {
      const branch = node as Branch;
      const slot = byBreak ? branch.slotOfBreak(target - line) : branch.slotAt(target - start);
      start += branch.startOf(slot);
      line += branch.breaksBefore(slot);
      node = branch.children[slot];
    }
    this.enterLeaf(node as Leaf, start, line);
  }

  protected enterLeaf(leaf: Leaf, start: number, line: number): void {
    this.leaf = leaf;
    this.leafText = undefined;
    this.leafStart = start;
    this.leafLine = line;
    const endsHere = this.lineEnd >= start && this.lineEnd < start + leaf.length;
    this.knownBreak = endsHere ? this.line - line : -1;
    this.knownIndex = endsHere ? this.lineEnd - start : -1;
  }

  /** Goes to the leaf that holds a counted offset, and returns the index in it. */
  private seek(offset: number): number {
    this.settle();
    if (offset < this.leafStart || offset >= this.leafStart + this.leaf.length) {
      this.descend(offset, false);
    }
    return offset - this.leafStart;
  }

  private text(): string {
    return (this.leafText ??= this.leaf.read());
  }

  /** The offset of the line break with this index, or -1 if there are not that many. */
  private breakOffset(index: number): number {
    this.settle();
    while (index >= this.root.breaks) {
      if (!this.countTo(this.counted + 1)) return -1;
      if (index >= this.root.breaks) this.pace?.();
    }
    if (index < this.leafLine || index >= this.leafLine + this.leaf.breaks) this.descend(index, true);
    const wanted = index - this.leafLine;
    const { stored, start, breaksBefore } = this.leaf;
    if (stored instanceof Block) return this.leafStart + stored.breakOffsets[breaksBefore + wanted] - start;
    const text = this.text();
    let known = this.knownBreak;
    let at = this.knownIndex;
    if (2 * wanted < known) known = at = -1;
    for (; known < wanted; known++) at = text.indexOf('\n', at + 1);
    for (; known > wanted; known--) at = text.lastIndexOf('\n', at - 1);
    this.knownBreak = known;
    this.knownIndex = at;
    return this.leafStart + at;
  }

  /** The line of a counted offset. Unlike `findOffset`, it does not look for the line's end. */
  lineAt(offset: number): number {
    if (offset >= this.lineStart && offset <= this.lineEnd) return this.line;
    if (offset === this.lineEnd + 1) return this.line + 1;
    this.settle();
    if (offset >= this.counted) return this.root.breaks;
    const index = this.seek(offset);
    if (index === 0 || this.leaf.breaks === 0) return this.leafLine;
    if (this.leaf.stored instanceof Block) return this.leafLine + this.leaf.breaksTo(index);
    const text = this.text();
    if (this.knownIndex >= index) this.knownBreak = this.knownIndex = -1;
    let next = text.indexOf('\n', this.knownIndex + 1);
    for (; next >= 0 && next < index; next = text.indexOf('\n', next + 1)) {
      this.knownBreak++;
      this.knownIndex = next;
    }
    return this.leafLine + this.knownBreak + 1;
  }

  /** The offset at which a line starts, or -1 if there is no such line. */
  startOfLine(line: number): number {
    if (line === this.line) return this.lineStart;
    if (line === 0) return 0;
    if (line === this.line + 1 && this.lineEnd < this.counted) return this.lineEnd + 1;
    const before = this.breakOffset(line - 1);
    return before < 0 ? -1 : before + 1;
  }

  /** Sets `line`, `lineStart` and `lineEnd`, if there is such a line. */
  findLine(line: number): boolean {
    if (line === this.line) return true;
    const start = this.startOfLine(line);
    if (start < 0) return false;
    const end = this.endOfLine(line, start);
    this.line = line;
    this.lineStart = start;
    this.lineEnd = end;
    return true;
  }

  protected endOfLine(line: number, _start: number): number {
    const end = this.breakOffset(line);
    return end < 0 ? this.counted : end;
  }

  /** Sets `line`, `lineStart` and `lineEnd` to the line of a counted offset. */
  findOffset(offset: number): void {
    this.findLine(this.lineAt(offset));
  }

  /** The offset of the first line break from a counted offset on, or of the end of the text. */
  nextBreak(offset: number): number {
    for (; this.reaches(offset + 1); offset = this.leafStart + this.leaf.length) {
      const index = this.seek(offset);
      const found = this.leaf.breaks > 0 ? this.text().indexOf('\n', index) : -1;
      if (found >= 0) return this.leafStart + found;
    }
    return offset;
  }

  /** The UTF-16 unit at an offset, or -1 outside the text. */
  codeAt(offset: number): number {
    if (offset < 0 || !this.reaches(offset + 1)) return -1;
    const index = this.seek(offset);
    return this.text().charCodeAt(index);
  }

  startsLine(offset: number): boolean {
    return offset === 0 || this.codeAt(offset - 1) === NEWLINE;
  }

  /** `offset`, or the one before it if it falls inside a surrogate pair. */
  pairStart(offset: number): number {
    const inside = isLowSurrogate(this.codeAt(offset)) && isHighSurrogate(this.codeAt(offset - 1));
    return inside ? offset - 1 : offset;
  }

  /** The text from a counted offset to the end of its leaf, or to `to` if that is sooner. */
  readLeaf(from: number, to: number): string {
    const index = this.seek(from);
    return this.text().slice(index, Math.min(this.leaf.length, index + to - from));
  }

  /** The block that starts at a counted offset, if the text has the whole of one there. */
  blockAt(offset: number): Block | undefined {
    const atStart = this.seek(offset) === 0;
    const { stored, length } = this.leaf;
    return atStart && stored instanceof Block && stored.length === length ? stored : undefined;
  }

  /** Like `readLeaf`, but text in a source is not read. */
  pieceAt(from: number, to: number): Piece {
    const index = this.seek(from);
    return this.leaf.piece(index, Math.min(this.leaf.length, index + to - from));
  }

  /** Like `pieceAt`, but a string wherever a string would be saved as the same bytes. */
  plainPieceAt(from: number, to: number): Piece {
    this.seek(from);
    const { stored } = this.leaf;
    const plain = typeof stored === 'string' || stored.isPlain();
    return plain ? this.readLeaf(from, to) : this.pieceAt(from, to);
  }

  read(from: number, to: number): string {
    let text = '';
    while (from + text.length < to) text += this.readLeaf(from + text.length, to);
    return text;
  }

  /** Like `read`, for a range of any length. It throws if that is too much for the running macro. */
  readPaced(from: number, to: number): string {
    if (to - from <= PACE_LENGTH) return this.read(from, to);
    const whole = new PacedString(this.pace);
    for (let at = from; at < to; at = from + whole.text.length) whole.add(this.readLeaf(at, to));
    return whole.text;
  }
}

export function readContent(content: Content, shape: Shape): string {
  return typeof content === 'string' ? content : new RopeReader(content, shape).read(0, content.length);
}
