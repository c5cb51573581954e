// Works out what a completion replaces in the text as it is now.
import { check } from '../../buffer/index.js';
import type { Budget, BufferWith } from '../../buffer/index.js';
import { lineLengthUpTo, replaceEach } from '../../kit/index.js';
import type { lsp, LspPosition, LspRange, TextEdit } from '../lsp/index.js';
import type { CompletionItem, CompletionOptions, InsertReplaceRanges } from './types.js';

type Host = BufferWith<[typeof lsp]>;

/** How far from the cursor the ends of a word are looked for. */
const LONGEST_WORD = 1000;
// A regex with \p is slow to make, so it waits for its first use.
const nameStartRegex = (): RegExp => /^[\p{L}\p{M}\p{N}_$]*/u;
const nameCharacterRegex = (): RegExp => /[\p{L}\p{M}\p{N}_$]/u;

export interface Plan {
  readonly from: number;
  readonly to: number;
  readonly text: string;
  readonly isSnippet: boolean;
  readonly indent: boolean;
  readonly additional: readonly TextEdit[];
}

export function offsetOf(buffer: Host, position: LspPosition): number {
  return buffer.GetOffset(...buffer.GetPositionFromLsp(position));
}

/** Servers send `null` for a field that they leave out. */
function optional<T extends object>(value: T | undefined, name: string): T | undefined {
  return value === null || value === undefined ? undefined : (check.options(value, name) as T);
}

function isTwo(value: unknown, name: string, otherwise: boolean): boolean {
  if (value === undefined || value === null) return otherwise;
  return value === 1 || value === 2 ? value === 2 : check.fail(name, '1 or 2', value);
}

function checkRange(buffer: Host, range: LspRange | undefined): LspRange {
  const { start, end } = check.options(range, "An edit's range") as LspRange;
  return offsetOf(buffer, start) <= offsetOf(buffer, end) ? { start, end } : { start: end, end: start };
}

/** The name before the cursor, or more if that starts the new text, as `#inc` starts `#include`. */
function wordRange(buffer: Host, cursor: number, text: string, whole: boolean): [number, number] {
  const [line, character] = buffer.GetPosition(cursor);
  const before = buffer.GetText(cursor - Math.min(character, LONGEST_WORD), cursor);
  const characters = [...before];
  let length = characters
    .slice(characters.findLastIndex((each) => !nameCharacterRegex().test(each)) + 1)
    .join('').length;
  for (let more = Math.min(before.length, text.length); more > length; more--) {
    const startsInName =
      nameCharacterRegex().test(before.at(-more - 1) ?? '') && nameCharacterRegex().test(text[0]);
    if (!startsInName && !/\s/.test(text[0]) && text.startsWith(before.slice(-more))) length = more;
  }
  const rest = whole ? lineLengthUpTo(buffer, line, character + LONGEST_WORD) - character : 0;
  return [
    cursor - length,
    cursor + (nameStartRegex().exec(buffer.GetText(cursor, cursor + rest))?.[0].length ?? 0),
  ];
}

/** Where the cursor was when the server was asked, as far as the item shows. Nothing if it seems not to have moved. */
function guessRequest(
  buffer: Host,
  cursor: number,
  range: LspRange,
  endsAtRequest: boolean,
  text: string,
): LspPosition | undefined {
  const [from, to] = [offsetOf(buffer, range.start), offsetOf(buffer, range.end)];
  const { line, character } = buffer.GetLspPosition();
  if (line !== range.end.line || cursor < from || cursor - from > LONGEST_WORD) return undefined;
  if (character <= range.end.character) return endsAtRequest ? range.end : undefined;
  const typed = buffer.GetText(to, cursor);
  return nameStartRegex().exec(typed)?.[0] === typed || text.startsWith(buffer.GetText(from, cursor))
    ? range.end
    : undefined;
}

export function planOf(
  buffer: Host,
  cursor: number,
  item: CompletionItem,
  options: CompletionOptions,
  budget: Budget | undefined,
): Plan {
  const { replace = false, position, around } = options;
  const defaults = optional(options.defaults, '"defaults"');
  const label = check.string(check.options(item, 'The item').label, "The item's label");
  const edit = optional(item.textEdit, 'textEdit');
  const editRange = optional(defaults?.editRange, 'editRange');
  const given = edit ? edit.newText : ((editRange && item.textEditText) ?? item.insertText ?? label);
  const text = check.string(given, "The item's text");
  const isSnippet = isTwo(item.insertTextFormat ?? defaults?.insertTextFormat, 'insertTextFormat', false);
  const indent = isTwo(item.insertTextMode ?? defaults?.insertTextMode, 'insertTextMode', isSnippet);
  const others = item.additionalTextEdits ?? [];
  if (!Array.isArray(others)) check.fail('additionalTextEdits', 'an array', others);

  const ranges = edit && 'range' in edit ? edit.range : (edit ?? editRange);
  const pair =
    (edit || editRange) && typeof ranges === 'object' && ranges !== null && 'insert' in ranges
      ? (ranges as InsertReplaceRanges)
      : undefined;
  const nearest = (edit || editRange) && checkRange(buffer, pair ? pair.insert : (ranges as LspRange));
  const range = pair && replace ? checkRange(buffer, pair.replace) : nearest;
  if (position !== undefined) offsetOf(buffer, position); // refuses a wrong one
  const asked = position ?? (nearest && guessRequest(buffer, cursor, nearest, pair !== undefined, text));
  const now = buffer.GetLspPosition();
  // What lay after the cursor on its line has moved along with it.
  const moved = (place: LspPosition): LspPosition => {
    if (asked?.line !== now.line || place.line !== now.line) return place;
    const character = place.character + now.character - asked.character;
    return {
      ...place,
      character: place.character >= asked.character ? character : Math.min(place.character, now.character),
    };
  };

  let [from, to] = around ? aroundCursor(buffer, cursor, around) : wordRange(buffer, cursor, text, replace);
  if (range && !around) {
    to = offsetOf(buffer, moved(range.end));
    from = Math.min(offsetOf(buffer, range.start), asked?.line === now.line ? cursor : to, to);
  }
  const additional = Array.from(others, (other: TextEdit): TextEdit => {
    const { start, end } = checkRange(buffer, check.options(other, 'Each of additionalTextEdits').range);
    const newText = replaceEach(check.string(other.newText, 'newText'), /\r\n/g, '\n', budget);
    return {
      range: offsetOf(buffer, end) <= from ? { start, end } : { start: moved(start), end: moved(end) },
      newText,
    };
  });
  return { from, to, text, isSnippet, indent, additional };
}

/** It stays within the cursor's line. */
function aroundCursor(buffer: Host, cursor: number, around: readonly [number, number]): [number, number] {
  if (!Array.isArray(around)) check.fail('"around"', 'two numbers', around);
  const [before, after] = [0, 1].map((at) => check.index(around[at], 'Each of "around"'));
  const [line, character] = buffer.GetPosition(cursor);
  return [
    cursor - Math.min(before, character),
    cursor - character + lineLengthUpTo(buffer, line, character + after),
  ];
}
