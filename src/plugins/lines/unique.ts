// Finding repeated lines exactly, when the distinct ones may not fit in memory. A line whose hash no
// other has is not looked at again. Equal lines fall in the same bucket, so each pass over the text
// can compare as many buckets as it has room for.
import type { Budget, TextBuffer } from '../../buffer/index.js';
import { eachLine } from '../../kit/index.js';
import type { LineSpan } from '../../kit/index.js';
import { endOfFullLines } from './spans.js';
import { LineDropper } from './rewrite.js';
import { checkLineCount } from './sort.js';

/** Units of text that one pass holds, counting each line as `LINE_COST` more. */
const PASS_SIZE = 32 * 1024 * 1024;
const LINE_COST = 64;

/** A line's mark is its bucket, or one of the two values above those. */
const BUCKETS = 254;
const SINGLE = 254;
const REPEATED = 255;

/** With this many slots to a line, about one single line in sixteen is taken for a repeat and compared. */
const SLOTS_PER_LINE = 16;

/** FNV-1a. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/** Counts hashes up to two, in two bits a slot. */
class Tally {
  private readonly bytes: Uint8Array;
  /** Odd, so that every bit of a hash has a say. */
  private readonly slots: number;

  constructor(lines: number) {
    this.slots = lines * SLOTS_PER_LINE + 1;
    this.bytes = new Uint8Array(Math.ceil(this.slots / 4));
  }

  add(hash: number): void {
    const slot = hash % this.slots;
    const once = 1 << (2 * (slot & 3));
    this.bytes[slot >> 2] |= this.bytes[slot >> 2] & once ? 2 * once : once;
  }

  hasTwice(hash: number): boolean {
    const slot = hash % this.slots;
    return (this.bytes[slot >> 2] & (2 << (2 * (slot & 3)))) !== 0;
  }
}

export function uniqueLines(
  buffer: TextBuffer,
  span: Readonly<LineSpan>,
  budget: Budget | undefined,
  keyOf: (text: string) => string,
): number {
  const text = buffer.Snapshot();
  const [from] = span;
  const count = endOfFullLines(text, span) - from;
  checkLineCount(count);
  const marks = new Uint8Array(count);
  const tally = new Tally(count);
  eachLine(text, span, budget, (content) => tally.add(hashOf(keyOf(content))));
  const markOf = (hash: number): number => (tally.hasTwice(hash) ? (hash >>> 8) % BUCKETS : SINGLE);
  for (let done = 0; done < BUCKETS;) {
    // The buckets from `done` on. When they outgrow the pass, the last waits for a later one.
    const open: { readonly seen: Set<string>; size: number }[] = [];
    let end = BUCKETS;
    let size = 0;
    eachLine(text, span, budget, (content, line) => {
      if (done === 0) marks[line - from] = markOf(hashOf(keyOf(content)));
      const index = marks[line - from];
      if (index < done || index >= end) return;
      const key = keyOf(content);
      const bucket = (open[index] ??= { seen: new Set(), size: 0 });
      if (bucket.seen.has(key)) {
        marks[line - from] = REPEATED;
        return;
      }
      // A copy, since a slice would keep the whole of its chunk alive.
      bucket.seen.add((' ' + key).slice(1));
      bucket.size += key.length + LINE_COST;
      size += key.length + LINE_COST;
      while (size > PASS_SIZE && end > done + 1) {
        size -= open[--end]?.size ?? 0;
        open.length = end;
      }
    });
    done = end;
  }
  const dropper = new LineDropper(buffer);
  eachLine(text, span, budget, (content, line, start) => {
    if (marks[line - from] === REPEATED) dropper.drop(start, content.length);
  });
  return dropper.finish();
}
