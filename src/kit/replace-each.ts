import { check } from '../buffer/index.js';
import type { Budget } from '../buffer/index.js';

/** The parts of the result are joined once there are this many, or once they have added this much text. */
const MOST_PARTS = 8192;
const MOST_GROWTH = 256 * 1024;

/**
 * Replaces every match of a regex in a string that may be huge. `String#replace` holds all matches at once, which
 * can exhaust the heap, and nothing can stop it. This holds a few thousand, and keeps within a macro's limits.
 *
 * The regex needs the `g` flag, and must not match empty text. A string replacement is used as it is.
 */
export function replaceEach(
  text: string,
  pattern: RegExp,
  replacement: string | ((match: RegExpExecArray) => string),
  budget?: Budget,
): string {
  if (!pattern.global) check.fail('The pattern', 'a RegExp with the g flag', pattern);
  let done = '';
  let parts: string[] = [];
  let growth = 0;
  let from = 0;
  for (let match; (pattern.lastIndex = from), (match = pattern.exec(text));) {
    if (match[0] === '') check.fail('The pattern', 'one that cannot match empty text', pattern);
    const put = typeof replacement === 'string' ? replacement : replacement(match);
    parts.push(text.slice(from, match.index), put);
    from = match.index + match[0].length;
    growth += put.length - match[0].length;
    if (parts.length < MOST_PARTS && growth < MOST_GROWTH) continue;
    check.stringLength(done.length + growth + text.length - from);
    budget?.spend(Math.max(0, growth));
    done += parts.join('');
    parts = [];
    growth = 0;
  }
  const rest = parts.join('') + text.slice(from);
  if (done !== '') budget?.reserve?.(2 * check.stringLength(done.length + rest.length));
  return done + rest;
}
