// Commands that give many lines new text, or drop them, through one change list.
import { check, VipbufError } from '../../buffer/index.js';
import type { Budget, ChangeList, TextBuffer, TextReader } from '../../buffer/index.js';
import { BatchedCalls, eachLine, eachLineShape, mapJoinedLines } from '../../kit/index.js';
import type { BatchCallback, LineSpan } from '../../kit/index.js';
import { blockAt } from './blocks.js';
import { endOffset } from './spans.js';

const SURROGATE_MASK = 0xfc00;
const HIGH_SURROGATE = 0xd800;
const LOW_SURROGATE = 0xdc00;

/** Adds the change from `old`, at `start`, to `text`. What both start and end with keeps its markers and bytes. */
export function addDifference(list: ChangeList, start: number, old: string, text: string): void {
  const most = Math.min(old.length, text.length);
  let head = 0;
  while (head < most && old.charCodeAt(head) === text.charCodeAt(head)) head++;
  if (head > 0 && (old.charCodeAt(head - 1) & SURROGATE_MASK) === HIGH_SURROGATE) head--;
  let oldEnd = old.length;
  let end = text.length;
  while (oldEnd > head && end > head && old.charCodeAt(oldEnd - 1) === text.charCodeAt(end - 1)) {
    oldEnd--;
    end--;
  }
  if (oldEnd < old.length && (old.charCodeAt(oldEnd) & SURROGATE_MASK) === LOW_SURROGATE) {
    oldEnd++;
    end++;
  }
  list.add(start + head, start + oldEnd, text.slice(head, end));
}

interface SandboxCallback extends BatchCallback {
  /** Maps the lines of one string on the sandbox's side. Returns an array of results, or nothing if no line changed. */
  mapApart?(text: string, firstLine: number, count: number): unknown[] | undefined;
}

type Receive = (result: unknown, content: string, line: number, start: number) => void;

/** Calls `callback` with each line's text and number, in batches if it takes them, and hands on the results. */
function callForLines(
  reader: TextReader,
  span: Readonly<LineSpan>,
  budget: Budget | undefined,
  callback: (text: string, line: number) => unknown,
  receive: Receive,
): void {
  let line = span[0];
  let start = line === span[1] ? 0 : reader.GetOffset(line, 0);
  const calls = new BatchedCalls<string>(callback as BatchCallback, (result, content) => {
    receive(result, content, line++, start);
    start += content.length + 1;
  });
  eachLine(reader, span, budget, (content, number) => calls.call([content, number], content.length, content));
  calls.flush();
}

/** Hands on the results for the lines of `text`, which starts at that line and offset. */
function receiveEach(results: unknown[], text: string, line: number, start: number, receive: Receive): void {
  const contents = text.split('\n');
  for (let at = 0; at < contents.length; start += contents[at++].length + 1)
    receive(results[at], contents[at], line + at, start);
}

function checkedLine(result: unknown, line: number): string {
  if (typeof result === 'string') return result;
  return check.fail(`What the function returned for line ${line}`, 'a string', result);
}

export function mapLines(
  buffer: TextBuffer,
  [from, to]: Readonly<LineSpan>,
  budget: Budget | undefined,
  map: (text: string, line: number) => string,
): number {
  const list = buffer.CreateChangeList();
  const reader = buffer.Snapshot();
  const { mapJoined, mapApart } = map as SandboxCallback;
  let changed = 0;
  let next = blockAt(reader, from, to);
  /** The last block's change. It is added, and the next block read, while a sandbox works on this one. */
  let mapped: [from: number, to: number, text: string] | undefined;
  const advance = (): void => {
    if (mapped) list.add(...mapped);
    mapped = undefined;
    next &&= blockAt(reader, next.lines[1], to);
  };
  const receive: Receive = (result, content, line, start) => {
    if (result === content) return;
    addDifference(list, start, content, checkedLine(result, line));
    changed++;
  };

  for (let block = next; block; block = next) {
    const { text, lines, start } = block;
    budget?.spend(0);
    // Handling lines one by one costs more than all else, so it is skipped where it gains nothing.
    const whole = text !== undefined && list.wouldMerge(start, start + text.length);
    if (!whole || !mapJoined) advance();
    if (whole) {
      const [count, results] = mapJoined?.(text, lines[0], advance) ?? mapJoinedLines(map, text, lines[0]);
      const joined =
        typeof results === 'string'
          ? results
          : results.map((each, at) => checkedLine(each, lines[0] + at)).join('\n');
      if (count > 0) mapped = [start, start + text.length, joined];
      changed += count;
    } else if (text !== undefined && mapApart) {
      const results = mapApart(text, lines[0], lines[1] - lines[0]);
      if (results) receiveEach(results, text, lines[0], start, receive);
    } else callForLines(reader, lines, budget, map, receive);
  }
  advance();
  buffer.ApplyChanges(list);
  return changed;
}

/** Deletes the lines that it is given, in text order, with one change for each run of them. */
export class LineDropper {
  private readonly list: ChangeList;
  private count: number = 0;
  /** The run so far, with its last line break. */
  private from: number = 0;
  private to: number = 0;

  constructor(private readonly buffer: TextBuffer) {
    this.list = buffer.CreateChangeList();
  }

  drop(start: number, length: number): void {
    if (start > this.to) {
      if (this.from < this.to) this.list.add(this.from, this.to, '', true);
      this.from = start;
    }
    this.to = start + length + 1;
    this.count++;
  }

  /** Makes the changes, and returns how many lines went. */
  finish(): number {
    const { buffer, list, from, to } = this;
    // A last line has no break of its own, so the one before it goes.
    if (buffer.ClampOffset(to) < to) list.add(Math.max(0, from - 1), to - 1, '');
    else list.add(from, to, '', true);
    buffer.ApplyChanges(list);
    return this.count;
  }
}

export function filterLines(
  buffer: TextBuffer,
  span: Readonly<LineSpan>,
  budget: Budget | undefined,
  keep: (text: string, line: number) => unknown,
): number {
  const dropper = new LineDropper(buffer);
  callForLines(buffer.Snapshot(), span, budget, keep, (kept, content, line, start) => {
    if (!kept) dropper.drop(start, content.length);
    else if (kept instanceof Promise)
      throw new VipbufError(
        'INVALID_ARGUMENT',
        `The function returned a promise for line ${line}. Pass a function that is not async.`,
      );
  });
  return dropper.finish();
}

export function trimLines(buffer: TextBuffer, span: Readonly<LineSpan>, budget: Budget | undefined): number {
  const list = buffer.CreateChangeList();
  let changed = 0;
  eachLineShape(buffer.Snapshot(), span, budget, ({ textEnd, end }) => {
    if (textEnd === end) return;
    list.add(textEnd, end, '');
    changed++;
  });
  buffer.ApplyChanges(list);
  return changed;
}

export function joinLines(
  buffer: TextBuffer,
  [from, to]: Readonly<LineSpan>,
  budget: Budget | undefined,
  separator: string | undefined,
): void {
  const list = buffer.CreateChangeList();
  // Only the end of the first line matters. It grows with each join, so reading it whole would be quadratic.
  const firstEnd = endOffset(buffer, from);
  let endsInText = firstEnd > 0 && !/[ \t\n]$/.test(buffer.GetText(firstEnd - 1, firstEnd));
  eachLineShape(buffer.Snapshot(), [from + 1, to], budget, ({ start, textStart, textEnd, end }) => {
    const hasText = textStart < end;
    if (separator !== undefined) list.add(start - 1, start, separator);
    else {
      // The break goes by itself: with the indentation it could look like a deletion of the upper line.
      list.add(start - 1, start, '');
      list.add(start, textStart, endsInText && hasText ? ' ' : '');
    }
    if (hasText) endsInText = textEnd === end;
  });
  buffer.ApplyChanges(list);
}
