// Steps as JSON. docs/undo-format.md describes it, and what a release wrote must stay readable.
import type { Snapshot } from '../../api/snapshot.js';
import type { Survivors } from '../../ranges/lines.js';

/** Text as JSON: a string, or what a `TextEncoder` makes of text whose bytes matter. */
export type StoredText = string | object;
export type TextEncoder = (text: Snapshot) => StoredText;
export type TextDecoder = (stored: unknown) => string | Snapshot;

/** Anchor, head, and how far each lies past the end of its line. */
export type StoredSpan = [anchor: number, head: number, anchorPastEnd: number, headPastEnd: number];

export type StoredCursor =
  | number
  | {
      readonly at: [offset: number, pastEnd: number];
      readonly selection?: StoredSpan;
      readonly others?: StoredSpan[];
      readonly blockType?: string;
    };

/** The last number is an index in `SURVIVORS`. */
export type StoredEdit = [from: number, removed: StoredText, inserted: StoredText, survivors: number];

export interface StepRecord {
  readonly id: number;
  readonly parent: number;
  readonly time: number;
  readonly before: StoredCursor;
  readonly after: StoredCursor;
  readonly edits: StoredEdit[];
  /** Whether the edits follow those of an earlier record of this step, and do not replace them. */
  readonly more?: true;
  readonly drift?: [from: number, to: number, inserted: number][];
}

/** Steps of one small edit and one cursor each, where each is the child of the one before and has the next id. */
export interface RunRecord {
  readonly id: number;
  readonly parent: number;
  readonly time: number;
  /** What each step removed and then inserted. */
  readonly text: string;
  /** Rows of `ROW_LENGTH` numbers. */
  readonly rows: number[];
}

/**
 * A row describes steps that are alike: how many, the pause before each, its start less the end of the
 * edit before, the lengths removed and inserted, the survivors, and the two moves of the cursor.
 */
export const ROW_LENGTH = 8;

export interface Batch {
  /** Every step with this id or a higher one was first stored in this batch or a later one. */
  readonly from?: number;
  readonly steps: (StepRecord | RunRecord)[];
  /** For revisions with several children: the child that redo goes to. */
  readonly redo?: [parent: number, child: number][];
}

/** Where a stored tree starts, and where its buffer stood in it. */
export interface Head {
  readonly root: number;
  readonly rootTime: number;
  readonly current: number;
  /** The highest id that was ever given out. */
  readonly last: number;
  /** The steps from the root to the current revision. */
  readonly depth: number;
}

export const SURVIVORS: readonly (Survivors | undefined)[] = [
  undefined,
  'first',
  'last',
  'ends',
  'all',
  'none',
];

/** Stored data that is damaged, or that does not fit its text. */
export class Malformed extends Error {}

export function expect(holds: unknown, fault: string): asserts holds {
  if (!holds) throw new Malformed(fault);
}

export const isIndex = (value: unknown): value is number =>
  Number.isSafeInteger(value) && (value as number) >= 0;

export const isObject = (value: unknown): value is Partial<Record<string, unknown>> =>
  typeof value === 'object' && value !== null;

/** Leaves room for all the ids that a buffer will ever give out. */
const HIGHEST_ID = 2 ** 50;

export function checkHead(value: unknown): Head {
  expect(isObject(value), 'its head is missing');
  const { root, rootTime, current, last, depth } = value as unknown as Head;
  const areNumbers = [root, current, last, depth].every(isIndex) && Number.isFinite(rootTime);
  expect(areNumbers && root + depth <= current && current <= last && last < HIGHEST_ID, 'its head is wrong');
  return { root, rootTime, current, last, depth };
}
