import type { Budget, TextBuffer } from '../../buffer/index.js';
import { eachLineShape } from '../../kit/index.js';
import type { LineShape, LineSpan } from '../../kit/index.js';

/** Adds the first token to the lines, or removes any of the tokens if every line has one. Blank lines do not count, unless alone. */
export function toggleLines(
  buffer: TextBuffer,
  spans: readonly LineSpan[],
  tokens: readonly string[],
  budget: Budget | undefined,
): void {
  const text = buffer.Snapshot();
  const longestFirst = tokens.toSorted((a, b) => b.length - a.length);
  const startsWith = (offset: number, end: number, token: string): boolean =>
    text.GetText(offset, Math.min(end, offset + token.length)) === token;
  const tokenOf = ({ textStart, end }: LineShape): string | undefined =>
    longestFirst.find((token) => startsWith(textStart, end, token));
  const eachCounted = (span: LineSpan, visit: (line: LineShape) => void): void =>
    eachLineShape(text, span, budget, (line) => {
      if (line.textStart < line.end || span[1] - span[0] === 1) visit(line);
    });

  let adding = false;
  const indents = spans.map((span) => {
    let least = Infinity;
    eachCounted(span, (line) => {
      least = Math.min(least, line.textStart - line.start);
      adding ||= tokenOf(line) === undefined;
    });
    return least;
  });

  const added = `${tokens[0]} `;
  const [line, character] = buffer.GetModificationPosition();
  const cursor = buffer.IsSelectionEmpty() ? text.GetOffset(line, 0) + character : -1;
  let isAtCursor = false;
  const list = buffer.CreateChangeList();
  spans.forEach((span, at) =>
    eachCounted(span, (shape) => {
      if (adding) {
        const offset = shape.start + indents[at];
        isAtCursor ||= offset === cursor && offset - shape.start === character;
        return list.add(offset, offset, added);
      }
      const tokenEnd = shape.textStart + (tokenOf(shape) as string).length;
      list.add(shape.textStart, tokenEnd + (startsWith(tokenEnd, shape.end, ' ') ? 1 : 0), '');
    }),
  );
  buffer.ApplyChanges(list);
  if (isAtCursor) buffer.SetModificationPosition(line, character + added.length);
}
