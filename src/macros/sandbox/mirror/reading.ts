import type { Position } from '../../../buffer/index.js';
import type { Model } from './model.js';
import type { CursorState, Prediction } from './types.js';

/** Queries that leave nothing behind, so the host need never hear of them. Self-contained: see `scriptOf`. */
export function predictReading(model: Model): Record<string, Prediction> {
  const { UNSURE, pages, detach, textOf } = model;
  const cursor = (): CursorState => model.cursor as CursorState;
  const copy = (position: Position | undefined): Position | undefined =>
    position && [position[0], position[1]];

  function lineCount(less: number): unknown {
    model.wantsLineCount = true;
    return pages.lineCount === undefined ? UNSURE : pages.lineCount - less;
  }

  function boundaries(): number[] | undefined {
    const { selection } = cursor();
    if (!selection) return undefined;
    const [anchor, head] = selection;
    const order = anchor[0] - head[0] || anchor[1] - head[1];
    return order === 0 ? undefined : order < 0 ? [...anchor, ...head] : [...head, ...anchor];
  }

  return {
    GetLineText(line: unknown) {
      const text = textOf(line);
      return text === undefined ? UNSURE : detach(text);
    },
    GetLineLength: (line: unknown) => textOf(line)?.length ?? UNSURE,
    GetLineTextWithNewline(line: number | undefined) {
      const text = textOf(line);
      if (text === undefined) return UNSURE;
      const hasNext = pages.has((line ?? cursor().position[0]) + 1);
      return hasNext === undefined ? UNSURE : detach(hasNext ? `${text}\n` : text);
    },
    HasLine: (line: unknown) => (model.isIndex(line) ? pages.has(line) : undefined) ?? UNSURE,
    GetNumberOfLines: () => lineCount(0),
    GetLastLineIndex: () => lineCount(1),
    GetModificationPosition: () => copy(cursor().position),
    GetModificationLine: () => cursor().position[0],
    GetModificationCharacter: () => cursor().position[1],
    GetSelectionAnchor: () => copy(cursor().selection?.[0]),
    GetSelectionHead: () => copy(cursor().selection?.[1]),
    GetSelectionBoundaries: boundaries,
    IsSelectionEmpty: () => !boundaries(),
    GetSelectionText() {
      const ends = boundaries();
      if (!ends) return '';
      const text = ends[0] === ends[2] ? pages.get(ends[0]) : undefined;
      return text === undefined ? UNSURE : detach(text.slice(ends[1], ends[3]));
    },
  };
}
