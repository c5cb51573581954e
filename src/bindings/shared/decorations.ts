import { standard } from '../../browser.js';
import type { AddedText, RangeHandle } from '../../browser.js';
import type { Host } from './connection.js';

/** Text to draw that is not in the buffer. */
export interface Label {
  readonly text: string;
  readonly className: string;
}

/** A range as an editor draws it. */
export interface Decoration {
  readonly from: number;
  readonly to: number;
  /** Nothing for a range that has no style and no text of its own to mark. */
  readonly className: string | undefined;
  readonly before: Label | undefined;
  readonly after: Label | undefined;
}

const classes = (kind: string, style: string | undefined): string => (style ? `${kind} ${style}` : kind);

function labelOf(added: AddedText | undefined): Label | undefined {
  const { text, style } = typeof added === 'object' ? added : { text: added, style: undefined };
  // Monaco draws added text within one line.
  return text
    ? { text: text.replace(/\r\n?|\n/g, '⏎'), className: classes('vipbuf-added', style) }
    : undefined;
}

/** The ranges that touch the parts of the text in sight. Private layers are left out. */
export function decorationsIn(host: Host, windows: readonly { from: number; to: number }[]): Decoration[] {
  const ranges = new Set<RangeHandle>(
    windows.flatMap(({ from, to }) => standard(host).GetRanges({ from, to })),
  );
  return Array.from(ranges, ({ from = 0, to = 0, style, before, after }) => ({
    from,
    to,
    className: from < to ? classes('vipbuf-range', style) : style && classes('vipbuf-point', style),
    before: labelOf(before),
    after: labelOf(after),
  }));
}
