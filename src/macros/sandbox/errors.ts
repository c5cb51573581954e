import { VipbufError } from '../../buffer/index.js';
import type { ErrorCode } from '../../buffer/index.js';
import type { Failure } from './protocol.js';

/** Why a macro failed, and where. */
export class MacroError extends VipbufError {
  /**
   * The line in the macro's code, counted from 1. It is `undefined` if a limit was reached, or if the macro
   * threw something other than an `Error`.
   */
  readonly line: number | undefined;
  /** The column in that line, from 1. */
  readonly column: number | undefined;

  /** @internal */
  constructor(code: ErrorCode, message: string, [line, column]: number[] = [], cause?: unknown) {
    super(code, message, cause === undefined ? undefined : { cause });
    this.line = line;
    this.column = column;
  }
}

export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

export function asMacroError(thrown: unknown): MacroError {
  if (thrown instanceof MacroError) return thrown;
  if (thrown instanceof VipbufError) return new MacroError(thrown.code, thrown.message, [], thrown.cause);
  return new MacroError('MACRO_FAILED', messageOf(thrown), [], thrown);
}

/** The sandbox could not start, for a reason that the message gives with the way out. */
export function unavailable(what: string, reason: unknown, advice: string): VipbufError {
  const message = `${what}: ${messageOf(reason).trim().split('\n')[0].replace(/\.?$/, '.')} ${advice}`;
  return new VipbufError('SANDBOX_UNAVAILABLE', message, { cause: reason });
}

export function noIsolatedVm(reason: unknown): VipbufError {
  return unavailable(
    "The option engine is 'isolated-vm', and that optional package could not start",
    reason,
    'Run "npm install isolated-vm" (version 5 on Node 20), or "npm rebuild isolated-vm" after changing Node. ' +
      'Or leave the option out, to fall back on QuickJS.',
  );
}

/** The lines that `new Function` puts above a body. */
const LINES_ABOVE = 2;

/** The line and column of a failure in the macro's code. */
export function placeOf(failure: Failure, code: string): number[] {
  const frame = /^ {4}at .{0,200}?\bvipbuf-macro:(\d+):(\d+)\)?$/m.exec(failure.stack ?? '');
  const [line, column] = frame ? [+frame[1] - LINES_ABOVE, +frame[2]] : [failure.line, failure.column];
  if (!Number.isInteger(line) || !Number.isInteger(column)) return [];
  // An unclosed bracket is noticed only past the end.
  const lines = code.split(/\r\n|[\n\r\u2028\u2029]/);
  const last = lines[lines.length - 1];
  return (line as number) > lines.length ? [lines.length, last.length + 1] : ([line, column] as number[]);
}
