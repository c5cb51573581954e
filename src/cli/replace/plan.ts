// Turns the arguments of `vipbuf replace` into an edit, and refuses bad ones before any file is opened.
import { createBuffer } from '../../index.js';
import type { ReplaceEdit, Substitution } from '../job.js';
import { notice, say } from '../terminal.js';
import { compileRegex } from './dialect.js';
import { escapedWithoutCrlf, looksForCr, textWithoutCrlf } from './line-breaks.js';
import { beforeTheEnd, spansLines, withinLines } from './line-pattern.js';

export interface ReplaceFlags {
  readonly regex?: boolean;
  readonly multiline?: boolean;
  readonly ignoreCase?: boolean;
  readonly word?: boolean;
  readonly preserveCase?: boolean;
  readonly escapes?: boolean;
  readonly max?: number;
}

export function replaceEdit(pattern: string, replacement: string, flags: ReplaceFlags): ReplaceEdit {
  if (pattern === '')
    throw new Error("The pattern is empty. To add text to each line, use --regex with '^' or '$'.");
  const { regex = false, ignoreCase, word = false, preserveCase = false, escapes = false, max } = flags;
  const matchCase = !ignoreCase && !preserveCase;
  const options = { matchCase, wholeWord: word, preserveCase, escapes, skipEmptyAfterMatch: true };
  const compile = (source: string): RegExp => compileRegex(source, matchCase ? '' : 'i');
  const isSpanning = regex ? flags.multiline || spansLines(compile(pattern).source) : pattern.includes('\n');
  const substitution = (source: string, replacement: string): Substitution => ({
    pattern: !regex ? source : isSpanning ? beforeTheEnd(compile(source)) : withinLines(compile(source)),
    replacement,
  });
  const usual = substitution(pattern, replacement);
  if (escapes) createBuffer().ReplaceAll(usual.pattern, replacement, options);
  else if (regex) questionBackslashes(compile(pattern), replacement);
  const inCrlf = substitution(
    regex ? escapedWithoutCrlf(pattern, true) : textWithoutCrlf(pattern),
    escapes ? escapedWithoutCrlf(replacement, false) : textWithoutCrlf(replacement),
  );
  return {
    kind: 'replace',
    ...usual,
    inCrlf,
    options,
    max,
    spansLines: isSpanning,
    needsWholeText: isSpanning || (regex && /\$[`']/.test(replacement)),
    looksForCr: looksForCr(pattern, regex),
  };
}

/** Out of habit from sed, `\1` would overwrite what the group matched, and with -i for good. */
function questionBackslashes({ source, flags }: RegExp, replacement: string): void {
  const number = /\\([1-9])/.exec(replacement)?.[1];
  const groups = (): number => (new RegExp(`${source}|`, flags).exec('') as RegExpExecArray).length - 1;
  if (number !== undefined && !replacement.includes('$') && +number <= groups()) {
    throw new Error(
      `The replacement has \\${number}, but a group is written $${number}. To insert \\${number} itself, write the pattern's groups as (?:...).`,
    );
  }
  const escape = /\\[nrt\\ULEul]/.exec(replacement)?.[0];
  if (escape)
    say(
      notice(`The replacement's ${escape} is inserted as typed. Give --escapes if it is meant as an escape.`),
    );
}
