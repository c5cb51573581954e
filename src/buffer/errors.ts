import { shareClass } from './copies.js';

/** What went wrong, in a form that programs can rely on. `docs/limits-and-errors.md` explains each. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'OUT_OF_RANGE'
  | 'EMPTY'
  | 'READ_ONLY'
  | 'VETOED'
  | 'TOO_LARGE'
  | 'PLUGIN'
  | 'INVALID_PATTERN'
  | 'TIMEOUT'
  | 'ABORTED'
  | 'BUSY'
  | 'INVALID_STATE'
  | 'MACRO_FAILED'
  | 'MACRO_MEMORY'
  | 'SANDBOX_UNAVAILABLE'
  | 'OPEN_FAILED'
  | 'READ_FAILED'
  | 'SAVE_FAILED'
  | 'OCCUPIED'
  | 'FILE_CHANGED'
  | 'JOURNAL'
  | 'UNDO_FILE'
  | 'UNENCODABLE'
  | 'CLOSED'
  | 'NEEDS_NODE';

/** Every error that vipbuf raises. Match on `code`; the message is for people and may change. */
export class VipbufError extends Error {
  /** Always `'VipbufError'`. */
  override readonly name: string = 'VipbufError';
  /** The kind of error. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

shareClass(VipbufError, 'VipbufError');

/** The message of anything thrown. */
export function messageOf(thrown: unknown): string {
  const message = (thrown as Partial<Error> | undefined)?.message;
  // Under Jest, Node's own errors are of another realm, and fail `instanceof Error`.
  return typeof message === 'string' ? message : String(thrown);
}
