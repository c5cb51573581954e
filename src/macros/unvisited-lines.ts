import type { BeforeChangeEvent, Change, TextBuffer } from '../buffer/index.js';

/** Offsets from `from` up to but not including `to`. Each line that starts there is still to be visited. */
interface Stretch {
  from: number;
  to: number;
}

/**
 * The lines that a text had at first, followed through edits. It needs no marker or handle for each
 * line, which would cost memory and keep the edits from being folded.
 */
export class UnvisitedLines {
  /** In text order. There is more than one only after lines were inserted ahead. */
  private stretches: Stretch[];

  constructor(private readonly buffer: TextBuffer) {
    // This leaves out an empty last line, which starts at the very end.
    this.stretches = [{ from: 0, to: buffer.GetLength() }];
  }

  /** The present number of the next line, which then counts as visited. */
  take(): number | undefined {
    const { buffer, stretches } = this;
    while (stretches.length > 0) {
      const stretch = stretches[0];
      if (stretch.from >= stretch.to || buffer.ClampOffset(stretch.from) < stretch.from) {
        stretches.shift();
        continue;
      }
      const [line, character] = buffer.GetPosition(stretch.from);
      stretch.from += buffer.GetLineLength(line) - character + 1;
      if (character === 0) return line;
    }
    return undefined;
  }

  follow({ changes }: BeforeChangeEvent): void {
    let growth = 0;
    for (const change of changes) {
      const length = change.snapshot?.GetLength() ?? change.insert.length;
      const grows = length - (change.to - change.from);
      if (change.to < this.stretches[0]?.from) {
        for (const stretch of this.stretches) shift(stretch, grows);
      } else {
        this.cut(change, grows, this.startsLine(change.to - growth));
      }
      growth += grows;
    }
  }

  private startsLine(offset: number): boolean {
    if (offset <= 0) return true;
    return offset <= this.buffer.GetLength() && this.buffer.GetText(offset - 1, offset) === '\n';
  }

  private cut(change: Change, grows: number, endsAtLineStart: boolean): void {
    const { snapshot } = change;
    const addsLines = snapshot ? snapshot.HasLine(1) : change.insert.includes('\n');
    const endsLine = snapshot
      ? snapshot.GetLineLength(snapshot.GetLastLineIndex()) === 0
      : /(^|\n)$/.test(change.insert);
    // When whole lines come or go, the line after them lives on. Otherwise the line at the start does.
    const edge = endsAtLineStart && endsLine ? 0 : 1;
    this.stretches = this.stretches.flatMap(({ from, to }) => {
      const before = { from, to: Math.min(to, change.from + edge) };
      const after = shift({ from: Math.max(from, change.to + edge), to }, grows);
      const parts = [before, after].filter((part) => part.from < part.to);
      return parts.length === 2 && !addsLines ? [{ from, to: after.to }] : parts;
    });
  }
}

function shift(stretch: Stretch, by: number): Stretch {
  stretch.from += by;
  stretch.to += by;
  return stretch;
}
