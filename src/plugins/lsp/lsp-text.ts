import { VipbufError } from '../../buffer/index.js';
import type { Change, ChangeEvent, Position, Snapshot } from '../../buffer/index.js';
import { firstIndex, lineLengthUpTo } from '../../kit/index.js';
import type { ContentChange, LspPosition } from './types.js';

/** Carriage returns with no line feed after them, each of which needs an entry here. */
export const MAX_LONE_RETURNS = 10_000_000;

/** The one stretch that holds all of some changes: where it starts, and where it ended and ends. */
function extentOf(changes: readonly Change[]): { from: number; oldTo: number; newTo: number } {
  let from = Infinity;
  let newTo = 0;
  let growth = 0;
  for (const change of changes) {
    const grew = (change.snapshot?.GetLength() ?? change.insert.length) - (change.to - change.from);
    from = Math.min(from, change.from);
    newTo = Math.max(newTo, change.to) + grew;
    growth += grew;
  }
  return { from, oldTo: newTo - growth, newTo };
}

function plainPosition([line, character]: Position): LspPosition {
  return { line, character };
}

/**
 * A text as a language server sees it. There a lone CR ends a line, and no position lies between a
 * CR and its LF. The text is searched for CRs once, and only as far as positions are asked for.
 */
export class LspText {
  private scanned: number = 0;
  private sawReturn: boolean = false;
  /** The offsets of the lone CRs before `scanned`, in order. */
  private loneReturns: number[] = [];

  constructor(private text: Snapshot) {}

  /** The same text, which stays as it is when this one advances. */
  copy(): LspText {
    return new LspText(this.text);
  }

  positionOf(offset: number): LspPosition {
    const { text } = this;
    if (this.splitsLineEnd(offset)) offset--;
    this.scanTo(offset);
    const before = this.returnsBefore(offset);
    const [line] = text.GetPosition(offset);
    const start = Math.max(text.GetOffset(line, 0), before > 0 ? this.loneReturns[before - 1] + 1 : 0);
    return { line: line + before, character: offset - start };
  }

  /** A character past the end of its line means that end, and a line past the last the end of the text. */
  offsetOf({ line, character }: LspPosition): number {
    const { text } = this;
    this.scanTo(text.HasLine(line) ? text.GetOffset(line, 0) : text.GetLength());
    const lineEndedBy = (index: number): number => text.GetPosition(this.loneReturns[index])[0] + index;
    const before = firstIndex(this.loneReturns.length, (index) => lineEndedBy(index) >= line);
    const ownLine = line - before;
    if (!text.HasLine(ownLine)) return text.GetLength();
    const lineStart = text.GetOffset(ownLine, 0);
    const start = Math.max(lineStart, before > 0 ? this.loneReturns[before - 1] + 1 : 0);
    const end = lineStart + lineLengthUpTo(text, ownLine, start - lineStart + character);
    this.scanTo(end);
    const offset = Math.min(end, this.loneReturns[before] ?? end);
    return this.splitsLineEnd(offset) ? offset - 1 : offset;
  }

  /** Moves on to `after`, the text that `event` made of this one, and returns what tells a server so. */
  advance(event: ChangeEvent, after: Snapshot): ContentChange[] {
    const { from, oldTo, newTo } = extentOf(event.changes);
    this.scanTo(oldTo);
    if (!this.sawReturn) {
      const changes = event.spans().map(({ start, oldEnd }, index) => ({
        range: { start: plainPosition(start), end: plainPosition(oldEnd) },
        text: event.changes[index].insert,
      }));
      if (!changes.some(({ text }) => text.includes('\r'))) {
        this.text = after;
        this.scanned += newTo - oldTo;
        return changes;
      }
    }
    // Between the changes CRs may pair up and part, so they are told as one, with whole line ends.
    const head = from > 0 && this.text.GetText(from - 1, from) === '\r' ? 1 : 0;
    const tail = this.splitsLineEnd(oldTo) ? 1 : 0;
    return [this.replace(from - head, oldTo + tail, newTo + tail, after)];
  }

  private replace(from: number, oldTo: number, newTo: number, after: Snapshot): ContentChange {
    const range = { start: this.positionOf(from), end: this.positionOf(oldTo) };
    const later = this.loneReturns.slice(this.returnsBefore(oldTo));
    const scanned = this.scanned + newTo - oldTo;
    this.loneReturns.length = this.returnsBefore(from);
    this.text = after;
    this.scanned = from;
    this.scanTo(newTo);
    for (const offset of later) this.loneReturns.push(offset + newTo - oldTo);
    this.scanned = scanned;
    return { range, text: after.GetText(from, newTo) };
  }

  private returnsBefore(offset: number): number {
    return firstIndex(this.loneReturns.length, (index) => this.loneReturns[index] >= offset);
  }

  private splitsLineEnd(offset: number): boolean {
    return offset > 0 && this.text.GetText(offset - 1, this.text.ClampOffset(offset + 1)) === '\r\n';
  }

  private scanTo(offset: number): void {
    if (offset <= this.scanned) return;
    for (const chunk of this.text.Chunks(this.scanned, offset)) {
      if (this.loneReturns.length > MAX_LONE_RETURNS) {
        throw new VipbufError(
          'TOO_LARGE',
          `The text has over ${MAX_LONE_RETURNS} lone carriage returns. Turn them into line breaks first.`,
        );
      }
      for (let at = chunk.indexOf('\r'); at >= 0; at = chunk.indexOf('\r', at + 1)) {
        this.sawReturn = true;
        const last = at === chunk.length - 1;
        const paired = last ? this.splitsLineEnd(this.scanned + at + 1) : chunk[at + 1] === '\n';
        if (!paired) this.loneReturns.push(this.scanned + at);
      }
      this.scanned += chunk.length;
    }
  }
}
