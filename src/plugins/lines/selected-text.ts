// Commands that rewrite the selected text, whatever the kind of selection.
import { check, VipbufError } from '../../buffer/index.js';
import type { Budget, ChangeList, TextBuffer } from '../../buffer/index.js';
import { BatchedCalls } from '../../kit/index.js';
import type { BatchCallback } from '../../kit/index.js';
import { addDifference } from './rewrite.js';

/** UTF-16 units that `RunSubOnSelection` gives its function in one call. */
export const MAX_SUB_TEXT: number = 2 ** 26;

/** A word is cut after this many units, so that text without blanks is not held whole. */
const LONGEST_WORD = 16 * 1024;

type Ranges = readonly (readonly [from: number, to: number])[];

/** Converts a word at a time: the case of a letter can depend on its neighbours, and markers between words stay. */
export function changeCase(
  buffer: TextBuffer,
  ranges: Ranges,
  budget: Budget | undefined,
  convert: (text: string) => string,
): void {
  const text = buffer.Snapshot();
  const list = buffer.CreateChangeList();
  const words = /\S+/g;
  let resized = false;
  for (const [from, to] of ranges) {
    let start = from;
    let part = '';
    for (const chunk of text.Chunks(from, to)) {
      budget?.spend(0);
      part += chunk;
      let done = part.length;
      for (let match = words.exec(part); match; match = words.exec(part)) {
        const [word] = match;
        if (words.lastIndex === part.length && start + part.length < to && word.length < LONGEST_WORD) {
          done = match.index;
          continue;
        }
        const converted = convert(word);
        if (converted !== word) addDifference(list, start + match.index, word, converted);
        resized ||= converted.length !== word.length;
      }
      part = part.slice(done);
      start += done;
    }
  }
  const [line, character] = buffer.GetModificationPosition();
  buffer.ApplyChanges(list);
  if (!resized && buffer.GetModificationCharacter() !== character)
    buffer.SetModificationPosition(line, character);
}

export function runSub(buffer: TextBuffer, ranges: Ranges, sub: (text: string) => string): void {
  for (const [from, to] of ranges) {
    if (to - from <= MAX_SUB_TEXT) continue;
    throw new VipbufError(
      'TOO_LARGE',
      `The selection holds ${to - from} characters; a function gets at most ${MAX_SUB_TEXT} at once. Use MapLines.`,
    );
  }
  const text = buffer.Snapshot();
  const list = buffer.CreateChangeList();
  const calls = new BatchedCalls<[number, string]>(sub as BatchCallback, (result, [from, old]) =>
    addByLine(list, from, old, check.string(result, 'What the function returned')),
  );
  for (const [from, to] of ranges) {
    const old = text.GetText(from, to);
    if (old !== '') calls.call([old], old.length, [from, old]);
  }
  calls.flush();
  buffer.ApplyChanges(list);
}

/** Pairs old lines with new for as long as both last, so that they keep their attributes and endings. */
function addByLine(list: ChangeList, from: number, old: string, text: string): void {
  let oldAt = 0;
  let at = 0;
  for (;;) {
    const oldEnd = old.indexOf('\n', oldAt);
    const end = text.indexOf('\n', at);
    if (oldEnd < 0 || end < 0) break;
    // At the selection's two ends the whole part is replaced, since a mere insertion would fall outside it.
    if (at === 0) list.add(from, from + oldEnd, text.slice(0, end));
    else addDifference(list, from + oldAt, old.slice(oldAt, oldEnd), text.slice(at, end));
    oldAt = oldEnd + 1;
    at = end + 1;
  }
  list.add(from + oldAt, from + old.length, text.slice(at));
}
