// Wrapping text in a template. The wrapped text stays where it is, with its markers and line endings.
import { check, NO_SMART_INDENTATION, VipbufError } from '../../buffer/index.js';
import type { Budget, Snapshot, TextBuffer } from '../../buffer/index.js';
import { eachLineShape, indentationOf, replaceEach } from '../../kit/index.js';

/** How many placeholders a template may have. */
export const MAX_CONSTRUCT_PLACEHOLDERS = 100_000;

const SELECTION = '$SELECTION';
const CURSOR = '$CURSOR';
/** Splitting by this leaves text at the even indexes and placeholders at the odd ones. */
const PLACEHOLDER = /(?<!\\)(\$SELECTION|\$CURSOR)/;
const ESCAPED = /\\(?=\$SELECTION|\$CURSOR)/g;
const FINAL_BREAK = /\n(\$CURSOR)?$/;

type Range = readonly [from: number, to: number];

/** The text between the placeholders, with `indentation` after each line break that does not leave a line empty. */
function partsOf(template: string, indentation: string, budget: Budget | undefined): string[] {
  const most = 2 * MAX_CONSTRUCT_PLACEHOLDERS + 1;
  const parts = replaceEach(template, /\n(?!\n)/g, '\n' + indentation, budget).split(PLACEHOLDER, most + 1);
  if (parts.length <= most) return parts.map((part) => replaceEach(part, ESCAPED, '', budget));
  throw new VipbufError(
    'TOO_LARGE',
    `The template has more than ${MAX_CONSTRUCT_PLACEHOLDERS} placeholders. Write a "$" that is meant as text as "\\$".`,
  );
}

export function insertEmptyConstruct(buffer: TextBuffer, template: string, budget?: Budget): void {
  const [line, character] = buffer.GetModificationPosition();
  const parts = partsOf(template, indentationOf(buffer, line).slice(0, character), budget);
  const textOf = (some: string[]): string => some.map((part, at) => (at % 2 ? '' : part)).join('');
  const stop = [CURSOR, SELECTION]
    .map((name) => parts.findIndex((part, at) => at % 2 === 1 && part === name))
    .find((at) => at >= 0);
  buffer.Insert(textOf(parts), NO_SMART_INDENTATION);
  const behind = textOf(parts).length - textOf(parts.slice(0, stop)).length;
  if (behind === 0) return;
  const end = buffer.GetOffset(...buffer.GetModificationPosition());
  buffer.SetModificationPosition(...buffer.GetPosition(end - behind));
}

export function wrapRanges(
  buffer: TextBuffer,
  ranges: readonly Range[],
  budget: Budget | undefined,
  template: string,
): void {
  if (!/(?<!\\)\$SELECTION/.test(template)) {
    check.fail('The template', `text with ${SELECTION} in it while something is selected`, template);
  }
  const text = buffer.Snapshot();
  const list = buffer.CreateChangeList();
  let growth = 0;
  let cursor: number | undefined;
  const insert = (at: number, added: string | Snapshot): void => {
    list.add(at, at, added);
    growth += typeof added === 'string' ? added.length : added.GetLength();
  };
  const hasLines = template.includes('\n');
  for (const range of ranges) {
    const [from, to] = hasLines ? withoutMargins(text, range) : range;
    const [line, character] = text.GetPosition(from);
    const indentation = hasLines ? indentationOf(text, line).slice(0, character) : '';
    // The line break that ends the selection stays, and stands for the one that ends the template.
    const ending = to < range[1] ? FINAL_BREAK.exec(template) : null;
    const parts = partsOf(template.slice(0, ending?.index), indentation, budget);
    let at = from;
    let placed = false;
    parts.forEach((part, index) => {
      if (index % 2 === 0) insert(at, part);
      else if (part === CURSOR) cursor = at + growth;
      else if (placed) insert(at, text.Slice(from, to));
      else {
        const deeper = /\n([ \t]*)$/.exec(parts[index - 1])?.[1].slice(indentation.length) ?? '';
        const later: [number, number] = [line + 1, text.GetPosition(to)[0] + 1];
        if (deeper !== '') {
          eachLineShape(text, later, budget, ({ start, textStart, end }) => {
            const place = Math.min(textStart, start + indentation.length, to);
            if (start < end) insert(place, deeper);
          });
        }
        at = to;
        placed = true;
      }
    });
    if (ending?.[1]) cursor = range[1] + growth;
  }
  buffer.ApplyChanges(list);
  if (cursor === undefined) return;
  buffer.ClearSelection();
  buffer.SetModificationPosition(...buffer.GetPosition(cursor));
}

/** Whole lines are wrapped without their first indentation and their last line break. */
function withoutMargins(text: Snapshot, [from, to]: Range): Range {
  const end = text.GetText(to - 1, to) === '\n' ? to - 1 : to;
  const [line, character] = text.GetPosition(from);
  return [Math.min(end, Math.max(from, from - character + indentationOf(text, line).length)), end];
}
