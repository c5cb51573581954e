// Holds stored steps against the text, so that a history which does not fit never gives a wrong one.
import { inverseOf, repeatOf } from '../../change/edit.js';
import { treeOf } from '../../rope/node.js';
import type { Content } from '../../rope/node.js';
import { RopeReader } from '../../rope/reader.js';
import { Rope } from '../../rope/rope.js';
import type { Revision } from '../revision.js';
import { reachOf } from './cursors.js';
import { peekEdits } from './encode.js';
import { expect } from './records.js';

const COMPARED_AT_ONCE = 2 ** 15;

function hasAt(text: RopeReader, from: number, expected: Content): boolean {
  if (!text.reaches(from + expected.length)) return false;
  if (typeof expected === 'string')
    return expected === '' || text.read(from, from + expected.length) === expected;
  const reader = new RopeReader(treeOf(expected, text.shape), text.shape);
  for (let at = 0; at < expected.length; at += COMPARED_AT_ONCE) {
    const end = Math.min(expected.length, at + COMPARED_AT_ONCE);
    if (reader.read(at, end) !== text.read(from + at, from + end)) return false;
  }
  return true;
}

/** A copy of the part of a text that has been scanned, to try steps on. O(log n). */
export function scratchOf(text: RopeReader): Rope {
  return new Rope(text.slice(0, text.counted), text.shape);
}

/** Undoes or redoes a step on a scratch text. Throws `Malformed` unless each edit finds the text that it replaces. */
export function applyStep(text: Rope, step: Revision, back: boolean): void {
  const edits = peekEdits(step);
  for (const edit of back ? edits.toReversed() : edits) {
    const { from, to, insert } = back ? inverseOf(edit) : repeatOf(edit);
    expect(hasAt(text, from, back ? edit.inserted : edit.removed), `step ${step.id} does not fit the text`);
    text.replace(from, to, insert);
  }
  const side = back ? 'before' : 'after';
  if (reachOf(step[side]) > text.counted) step[side] = text.counted;
}

/** The same without changing the text. A lazy text is scanned as far as the step needs, which the engine relies on. */
export function tryStep(text: RopeReader, step: Revision, back: boolean): void {
  const edits = peekEdits(step);
  let [reach, growth] = [0, 0];
  for (const edit of back ? edits.toReversed() : edits) {
    const { from, to, insert } = back ? inverseOf(edit) : repeatOf(edit);
    reach = Math.max(reach, to - growth);
    growth += insert.length - (to - from);
  }
  text.reaches(Math.max(reach, reachOf(back ? step.before : step.after) - growth) + 1);
  applyStep(scratchOf(text), step, back);
}
