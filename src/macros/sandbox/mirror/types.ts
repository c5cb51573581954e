// The fast path. A macro that makes many calls gets a mirror: a few pages of lines and the cursor.
// The mirror answers a call if it is sure of the result, and keeps the commands for the host to run
// later, in order, before any other message. Every other call goes to the host as usual.
import type { Position } from '../../../buffer/index.js';

/** What a prediction returns to leave the call to the host. It must have changed nothing. */
export type Unsure = symbol;

export type Prediction = (...args: never[]) => unknown;

/** Whole lines, joined by line breaks. */
export type PageText = [firstLine: number, lineCount: number, text: string, endsBuffer: boolean];

export interface CursorState {
  position: Position;
  selection: [anchor: Position, head: Position] | undefined;
  goalColumn: number | undefined;
}

export interface LastSearch {
  readonly pattern: unknown;
  readonly options: object;
}

/** What the host tells the mirror with a reply. It holds until the host next runs anything else. */
export type Lease = [
  /** The calls that may be predicted, with blanks between them. Left out if they are as in the lease before. */
  names: string | undefined,
  textChanged: boolean,
  cursor: [position: Position, anchor?: Position, head?: Position, goalColumn?: number] | undefined,
  page: PageText | undefined,
  lineCount: number | undefined,
  cursorWrap: boolean,
  lastSearch: LastSearch | undefined,
  /** Whether the pages so far are too much for the macro to keep alive through the lines that it holds. */
  mustCopy: boolean,
];

/** A page that was asked for ahead of need, and `mustCopy` as in a lease. */
export type Ahead = [page: PageText | undefined, mustCopy: boolean];

/** What the mirror tells the host with a request, before the calls that it has kept. */
export type Report = [
  /** How many calls follow. */
  kept: number,
  /** How many calls it answered, those included. */
  answered: number,
  /** A checksum of their results, and where they leave the position; -1 if it does not know. */
  checksum: number,
  line: number,
  character: number,
  /** The page that it wants, by a line and a length. A negative length reaches back from the line, and 0 wants none. */
  wantedLine: number,
  wantedLength: number,
  wantsLineCount: number,
  /** The lengths of the two parts of the batch that follows. */
  codes: number,
  texts: number,
];

/** Adds a call's result to a checksum, by which the host notices a wrong prediction. Self-contained: see `scriptOf`. */
export function addToChecksum(checksum: number, result: unknown): number {
  if (result === undefined) return checksum;
  const { line = 0, character = 0, endCharacter = 0 } = (result ?? {}) as Record<string, number>;
  return (
    (checksum * 31 + (result === true ? 1 : 2) + line * 7 + character * 3 + endCharacter) % 1_000_000_007
  );
}
