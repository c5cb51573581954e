import { PARTS } from '../api/internals.js';
import { contentOf, readerOf, ropeOf } from '../api/snapshot.js';
import type { Snapshot } from '../api/snapshot.js';
import { TextReader } from '../api/text-reader.js';
import { check } from '../check.js';
import { shareClass } from '../copies.js';
import { VipbufError } from '../errors.js';
import { DEFAULT_SHAPE } from '../rope/node.js';
import type { Content } from '../rope/node.js';
import { readContent } from '../rope/reader.js';
import { compose, composeAll, mapOver, PartWriter, placeIn } from './algebra.js';
import type { Part } from './algebra.js';
import { changeOf, checkRequests, overlapping } from './change.js';
import type { Change, ChangeRequest, CheckedRequest } from './change.js';
import { CONTENT } from './content.js';
import { diffTexts } from './diff/texts.js';

/** A change set as plain data. */
export interface ChangeSetJSON {
  /** The version of this format. */
  readonly version: 1;
  /** The changes in text order. */
  readonly changes: readonly (readonly [from: number, to: number, insert: string])[];
}

/**
 * An immutable set of changes to one text. All its offsets refer to the text before the changes.
 *
 * A set does not need the text's length, so it works on a lazy file. It holds big text without copying it.
 */
export class ChangeSet implements Iterable<Change> {
  /** @internal */
  readonly [PARTS]: readonly Part<Content>[];
  /** Where the new text of each change starts. It is worked out on first use. */
  #starts: number[] | undefined;

  /** @internal */
  constructor(parts: readonly Part<Content>[]) {
    this[PARTS] = parts;
  }

  /** Creates a set from a list of changes. They may come in any order, but must not overlap. */
  static of(changes: readonly ChangeRequest[] | ChangeSet): ChangeSet {
    // A set of another copy of vipbuf has no parts that this one can read.
    if (changes instanceof ChangeSet) return changes[PARTS] ? changes : ChangeSet.of([...changes]);
    const { list, inSequence } = checkRequests(changes);
    const parts = checkedParts(list);
    if (inSequence) return new ChangeSet(composeAll(parts, CONTENT));
    const out = new PartWriter(CONTENT);
    let end = 0;
    for (const { from, to, insert } of parts) {
      if (from < end) throw overlapping(from, end);
      out.add(from, (end = to), insert);
    }
    return new ChangeSet(out.parts);
  }

  /**
   * Diffs two texts, and returns a small set that turns the old one into the new one. It takes linear time,
   * plus a fraction of a second at most.
   */
  static between(oldText: string | Snapshot, newText: string | Snapshot): ChangeSet {
    const after = readerOf(newText, 'The new text');
    const out = new PartWriter(CONTENT);
    for (const { oldFrom, oldTo, newFrom, newTo } of diffTexts(readerOf(oldText, 'The old text'), after)) {
      out.add(oldFrom, oldTo, after.content(newFrom, newTo));
    }
    return new ChangeSet(out.parts);
  }

  /** Recreates a set from the result of `toJSON`. */
  static fromJSON(json: unknown): ChangeSet {
    const { version, changes } = check.options(json as ChangeSetJSON, 'A stored change set');
    if (version !== 1) check.fail('The version of a stored change set', '1', version);
    if (!Array.isArray(changes)) return check.fail('The changes of a stored change set', 'an array', changes);
    return ChangeSet.of(
      Array.from(changes, (change: ChangeSetJSON['changes'][number]) => {
        if (!Array.isArray(change) || change.length !== 3)
          check.fail('Each stored change', '[from, to, insert]', change);
        return {
          from: change[0],
          to: change[1],
          insert: check.string(change[2], 'The text of a stored change'),
        };
      }),
    );
  }

  /** Whether the set has no changes. */
  get isEmpty(): boolean {
    return this[PARTS].length === 0;
  }

  /**
   * Returns one set with the effect of this one followed by `next`. The offsets of `next` refer to the text
   * after this set.
   */
  compose(next: ChangeSet): ChangeSet {
    return new ChangeSet(compose(this[PARTS], partsOf(next), CONTENT));
  }

  /**
   * Adjusts this set so that it can be applied after `other`. Both must have been made for the same text.
   *
   * Text that either set inserts is kept. If both insert at the same place, `before` puts this set's text
   * first.
   */
  map(other: ChangeSet, before: boolean = false): ChangeSet {
    return new ChangeSet(
      mapOver(this[PARTS], CONTENT, partsOf(other), CONTENT, check.boolean(before, '"before"')),
    );
  }

  /** Returns the set that undoes this one. Pass the text as it was before this set was applied. */
  invert(textBefore: string | TextReader): ChangeSet {
    const reader = textBefore instanceof TextReader ? ropeOf(textBefore).fork() : undefined;
    const text = reader ? '' : check.string(textBefore, 'The text before');
    this.#checkFits(reader ? (reader.reaches(this.#end) ? this.#end : reader.counted) : text.length);
    const starts = this.#newStarts();
    const out = new PartWriter(CONTENT);
    this[PARTS].forEach(({ from, to, insert }, at) => {
      out.add(
        starts[at],
        starts[at] + insert.length,
        reader?.content(from, to) ?? CONTENT.slice(text, from, to),
      );
    });
    return new ChangeSet(out.parts);
  }

  /**
   * Converts an offset in the old text to one in the new text. O(log n).
   *
   * `side` matters if text is inserted at the offset, or if the text around it is replaced. `'left'` then
   * gives the start of the new text, and `'right'` its end.
   */
  mapOffset(offset: number, side: 'left' | 'right' = 'left'): number {
    check.index(offset, 'The offset');
    check.oneOf(side, 'The side', ['left', 'right']);
    const parts = this[PARTS];
    // How many changes start at or before the offset.
    let count = 0;
    for (let high = parts.length; count < high;) {
      const middle = (count + high) >> 1;
      if (parts[middle].from <= offset) count = middle + 1;
      else high = middle;
    }
    if (count === 0) return offset;
    const { from, to, insert } = parts[count - 1];
    const start = this.#newStarts()[count - 1];
    return (
      start + (offset > to ? insert.length + offset - to : placeIn(offset, side, from, to, insert.length))
    );
  }

  /** Applies the changes to a string, and returns the result. */
  apply(text: string): string {
    this.#checkFits(check.string(text, 'The text').length);
    check.stringLength(this.mapOffset(text.length, 'right'));
    let result = '';
    let end = 0;
    for (const { from, to, insert } of this[PARTS]) {
      result += text.slice(end, from) + readContent(insert, DEFAULT_SHAPE);
      end = to;
    }
    return result + text.slice(end);
  }

  /** Iterates over the changes in text order. */
  *[Symbol.iterator](): IterableIterator<Change> {
    for (const { from, to, insert } of this[PARTS]) yield changeOf(from, to, insert, DEFAULT_SHAPE);
  }

  /** Returns the set as plain data, which `ChangeSet.fromJSON` reads. */
  toJSON(): ChangeSetJSON {
    return { version: 1, changes: Array.from(this, ({ from, to, insert }) => [from, to, insert]) };
  }

  get #end(): number {
    return this[PARTS].at(-1)?.to ?? 0;
  }

  #checkFits(length: number): void {
    if (this.#end <= length) return;
    throw new VipbufError(
      'OUT_OF_RANGE',
      `A change ends at ${this.#end}, but the text is ${length} long. Give the text that the changes were made for.`,
    );
  }

  #newStarts(): number[] {
    let growth = 0;
    return (this.#starts ??= this[PARTS].map(({ from, to, insert }) => {
      const start = from + growth;
      growth += insert.length - (to - from);
      return start;
    }));
  }
}

function partsOf(set: ChangeSet): readonly Part<Content>[] {
  return set instanceof ChangeSet
    ? ChangeSet.of(set)[PARTS]
    : check.fail('The other changes', 'a ChangeSet', set);
}

shareClass(ChangeSet, 'ChangeSet');

function checkedParts(list: readonly CheckedRequest[]): Part<Content>[] {
  return list.map(({ from, to, insert }) => {
    if (from > to) check.fail('"to"', `${from} or more, as it may not lie before "from"`, to);
    return {
      from,
      to,
      insert: typeof insert === 'string' ? insert : contentOf(insert, DEFAULT_SHAPE, undefined),
    };
  });
}

/** The parts of one set that does what these changes do one after the other. `step` may throw to end the work. */
export function composeRequests(list: readonly CheckedRequest[], step: () => void): Part<Content>[] {
  return composeAll(checkedParts(list), CONTENT, step);
}
