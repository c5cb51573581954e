// Which lines can be folded under a line.
import { check } from '../../buffer/index.js';
import type { Budget, TextReader } from '../../buffer/index.js';
import type { FoldRange } from './types.js';

const TAB = 9;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const SPACE = 32;

/** The line with the deeper ones after it. Blank lines count only between those. It reads just that far. */
export function foldByIndentation(
  text: TextReader,
  first: number,
  tabSize: number,
  budget: Budget | undefined,
): FoldRange | undefined {
  let [line, last, column, depth] = [first, first, 0, 0];
  let inIndentation = true;
  scan: for (const chunk of text.Chunks(text.GetOffset(first, 0))) {
    budget?.spend(0);
    for (let at = 0; at < chunk.length; at++) {
      if (!inIndentation && (at = chunk.indexOf('\n', at)) < 0) break;
      const unit = chunk.charCodeAt(at);
      if (unit === LINE_FEED) {
        if (inIndentation && line === first) break scan;
        line++;
        column = 0;
        inIndentation = true;
      } else if (unit === SPACE) column++;
      else if (unit === TAB) column += tabSize - (column % tabSize);
      else if (unit !== CARRIAGE_RETURN) {
        if (line === first) depth = column;
        else if (column <= depth) break scan;
        last = line;
        inIndentation = false;
      }
    }
  }
  return last > first ? [first, last] : undefined;
}

/** A copy of a listener's answer, cut off at the end of the text. */
export function checkedAnswer(text: TextReader, answer: unknown): FoldRange | undefined {
  if (answer === false || answer === null) return undefined;
  if (!Array.isArray(answer) || answer.length !== 2)
    check.fail('The result of a foldRange listener', '[firstLine, lastLine] or false', answer);
  const [first, wanted] = (answer as number[]).map((line) => check.index(line, 'A line from foldRange'));
  const last = text.HasLine(wanted) ? wanted : text.GetLastLineIndex();
  return last > first ? [first, last] : undefined;
}
