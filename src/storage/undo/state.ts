// The record that ends each write to an undo file. It ties the stored tree to the file's text.
import { checkHead, expect, isIndex, isObject } from '../../buffer/history/stored/index.js';
import type { Head } from '../../buffer/history/stored/index.js';
import type { Format, LineEnding } from '../encoding/format.js';
import { isEnding, isFormat } from '../journal/records.js';
import type { Mark } from '../journal/records.js';
import type { Fingerprint } from '../store/identity.js';

/** A revision as it was at some time. Outside edits change the text of every revision, and start a new epoch. */
export interface Moment {
  readonly revision: number;
  readonly epoch: number;
}

/** The revision that has the text of the file on disk. */
export interface Saved extends Moment {
  readonly file: Fingerprint;
  readonly format: Format;
  /** Whether a buffer wrote these bytes, so that `format` is known and not detected. */
  readonly wasWritten: boolean;
  /** Whether the bytes read as a slightly different text, as when an edit put a CR before a line feed. */
  readonly readsDifferently: boolean;
  /** The end of an earlier state in which the revision had this text. */
  readonly mark?: Mark;
}

/** Where the whole text of one revision is stored. */
export interface Copy extends Moment {
  /** The tree's root at that time. */
  readonly root: number;
  readonly start: number;
  readonly mark: Mark;
}

export interface State {
  readonly head: Head;
  readonly epoch: number;
  /** About how many steps the file holds. */
  readonly steps: number;
  /** The place in the journal at which recovery reaches the text of the current revision. */
  readonly journal?: Mark;
  readonly saved?: Saved;
  /** What `saved` becomes if a save that had begun went through. */
  readonly saving?: Saved;
  readonly copy?: Copy;
  /** Every line break in the text that is stored before this byte has this ending. */
  readonly uniform?: { readonly before: number; readonly lineEnding: LineEnding };
}

type Fields = Partial<Record<string, unknown>>;

const isMark = (mark: unknown): boolean => isObject(mark) && isIndex(mark.end) && isIndex(mark.checksum);
const isMoment = ({ revision, epoch }: Fields): boolean => isIndex(revision) && isIndex(epoch);
const absentOr = (value: unknown, fits: (fields: Fields) => boolean): boolean =>
  value === undefined || (isObject(value) && fits(value));

function isSaved(saved: Fields): boolean {
  const { file, format, mark } = saved;
  return (
    isMoment(saved) && isObject(file) && isIndex(file.size) && isFormat(format) && absentOr(mark, isMark)
  );
}

export function checkState(value: unknown): State {
  expect(isObject(value), 'its state is missing');
  const isState =
    isIndex(value.epoch) &&
    isIndex(value.steps) &&
    absentOr(value.journal, isMark) &&
    absentOr(value.saved, isSaved) &&
    absentOr(value.saving, isSaved) &&
    absentOr(value.copy, (copy) => isMoment(copy) && isIndex(copy.start) && isMark(copy.mark)) &&
    absentOr(value.uniform, ({ before, lineEnding }) => isIndex(before) && isEnding(lineEnding));
  expect(isState, 'its state is wrong');
  return { ...(value as unknown as State), head: checkHead(value.head) };
}
