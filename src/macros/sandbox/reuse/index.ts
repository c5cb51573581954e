// Making a context takes longer than most macros do. So a macro that is run again and again, as on each file of
// a folder, keeps its context if it is shown to leave nothing there. No other macro ever gets that context.
import type { Job } from '../options.js';
import { leavesNoTrace } from './traceless.js';

/** Loading the parser costs about as much as this many contexts. */
const RUNS_BEFORE_CHECK = 16;
const LONGEST_CHECKED_CODE = 8192;

let last = { code: '', runs: 0, key: 0 };
let lastKey = 0;

/** Whether the macro's copy of this value is a plain object. */
function arrivesPlain(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  const isPlain = prototype === null || prototype === Object.prototype;
  return isPlain && !('toJSON' in value) && !(Symbol.iterator in value);
}

/** A number that stands for the macro's code if its runs may share a context, or else 0. Call it once for each run. */
export function reuseKeyOf({ code, args, execPath }: Job): number {
  // Another program may be a runtime that the check was never tried with.
  if (execPath !== undefined || code.length > LONGEST_CHECKED_CODE || !arrivesPlain(args)) return 0;
  if (code !== last.code) last = { code, runs: 0, key: 0 };
  if (++last.runs === RUNS_BEFORE_CHECK && leavesNoTrace(code)) last.key = ++lastKey;
  return last.key;
}
