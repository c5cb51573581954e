// The `/regex/format/flags` of a tab stop or a variable.
import { check, VipbufError } from '../../buffer/index.js';
import type { Budget } from '../../buffer/index.js';
import { replaceEach, runWatched } from '../../kit/index.js';
import type { Scanner } from './scanner.js';

/** How long one transform may run, in milliseconds. */
export const MAX_TRANSFORM_MS = 1000;
/** How many units its regex may have. Nothing can stop V8 while it compiles one. */
export const MAX_TRANSFORM_LENGTH = 10_000;

interface GroupFormat {
  readonly group: number;
  /** Makes the text from the group's, unless that is empty. */
  readonly present: (text: string) => string;
  readonly absent?: string;
}

export interface Transform {
  readonly pattern: RegExp;
  readonly format: readonly (string | GroupFormat)[];
}

const same = (text: string): string => text;
const capitalize = (text: string): string => text.replace(/^./su, (first) => first.toUpperCase());
const pascalCase = (text: string): string =>
  replaceEach(text, /([\p{L}\p{M}\p{N}]+)|[^\p{L}\p{M}\p{N}]+/gu, ([, word = '']) => capitalize(word)) ||
  text;

const CASES: ReadonlyMap<string, (text: string) => string> = new Map([
  ['upcase', (text: string): string => text.toUpperCase()],
  ['downcase', (text: string): string => text.toLowerCase()],
  ['capitalize', capitalize],
  ['pascalcase', pascalCase],
  ['camelcase', (text: string): string => pascalCase(text).replace(/^./su, (first) => first.toLowerCase())],
]);

const ESCAPABLE = '$}\\/:';

/** Reads what follows the first slash, through the closing brace. Returns nothing if it is malformed. */
export function readTransform(scanner: Scanner): Transform | undefined {
  let source = scanner.read(/[^\\/]*/y) ?? '';
  for (let more; (more = scanner.read(/\\[^][^\\/]*/y));) source += more;
  if (!scanner.skip('/')) return undefined;
  const format: (string | GroupFormat)[] = [scanner.readText('$/', ESCAPABLE)];
  while (scanner.skip('$')) {
    const start = scanner.at;
    const group = readGroup(scanner);
    if (!group) scanner.at = start;
    format.push(group ?? '$', scanner.readText('$/', ESCAPABLE));
  }
  const flags = scanner.read(/\/[a-z]*\}/y)?.slice(1, -1);
  if (flags === undefined) return undefined;
  if (source.length > MAX_TRANSFORM_LENGTH) {
    throw new VipbufError(
      'TOO_LARGE',
      `The snippet's regex has ${source.length} characters, but the limit is ${MAX_TRANSFORM_LENGTH}. Shorten it.`,
    );
  }
  try {
    return { pattern: new RegExp(source, flags), format };
  } catch {
    return undefined;
  }
}

function readGroup(scanner: Scanner): GroupFormat | undefined {
  const braced = scanner.skip('{');
  const group = Number(scanner.read(/\d+/y));
  if (Number.isNaN(group)) return undefined;
  if (!braced || scanner.skip('}')) return { group, present: same };
  if (!scanner.skip(':')) return undefined;
  const sign = scanner.read(/[/+?-]/y);
  const text = scanner.readText(sign === '?' ? ':}' : '}', ESCAPABLE);
  const absent = sign === '?' && scanner.skip(':') ? scanner.readText('}', ESCAPABLE) : undefined;
  if (!scanner.skip('}')) return undefined;
  if (sign === '/') return { group, present: CASES.get(text) ?? same };
  return sign === '+' || sign === '?'
    ? { group, present: () => text, absent }
    : { group, present: same, absent: text };
}

function fill({ format }: Transform, groups: readonly (string | undefined)[]): string {
  let text = '';
  for (const part of format) {
    if (typeof part === 'string') text += part;
    else text += groups[part.group] ? part.present(groups[part.group] as string) : (part.absent ?? '');
  }
  return text;
}

function replace(transform: Transform, text: string, budget: Budget | undefined): string {
  const { pattern, format } = transform;
  pattern.lastIndex = 0;
  let result = '';
  let end: number | undefined;
  for (const match of pattern.global ? text.matchAll(pattern) : [pattern.exec(text)]) {
    if (!match) break;
    const part = text.slice(end, match.index) + fill(transform, match);
    check.stringLength(result.length + part.length);
    budget?.spend(part.length);
    result += part;
    end = match.index + match[0].length;
  }
  if (end !== undefined) return result + text.slice(end);
  return format.some((part) => typeof part !== 'string' && part.absent) ? fill(transform, []) : text;
}

export function applyTransform(transform: Transform, text: string, budget: Budget | undefined): string {
  const time = Math.min(MAX_TRANSFORM_MS, (budget?.deadline ?? Infinity) - performance.now());
  const result = runWatched(() => replace(transform, text, budget), time);
  if (result !== undefined) return result;
  budget?.spend(0);
  throw new VipbufError(
    'TIMEOUT',
    `The snippet's regex ${String(transform.pattern)} was stopped after ${Math.ceil(time)} ms. Simplify it.`,
  );
}
