import type { TextReader } from '../../buffer/index.js';
import type { LineSpan } from '../../kit/index.js';

/** With its new text, a block stays below the size at which V8 allocates strings slowly. */
const BLOCK_LENGTH = 96 * 1024;

/** Some kilobytes of whole lines, without the last one's break. */
export interface LineBlock {
  /** Nothing for one long line, which is better read just once. */
  readonly text: string | undefined;
  readonly lines: LineSpan;
  readonly start: number;
}

/** The block that starts at `line` and ends by `to`. There is none at the empty line after a final break. */
export function blockAt(reader: TextReader, line: number, to: number): LineBlock | undefined {
  if (line >= to || !reader.HasLine(line)) return undefined;
  const start = reader.GetOffset(line, 0);
  const reach = reader.ClampOffset(start + BLOCK_LENGTH);
  if (reach === start) return undefined;
  const next = Math.min(to, Math.max(line + 1, reader.GetPosition(reach)[0]));
  const end = reader.GetOffset(next - 1, 0) + reader.GetLineLength(next - 1);
  return { text: end <= reach ? reader.GetText(start, end) : undefined, lines: [line, next], start };
}
