// Turns the command's arguments into an edit, and refuses a bad one before any file is opened.
import { readFileSync } from 'node:fs';
import { Macro } from '../entries/index.js';
import type { Edit, ReplaceEdit } from './job.js';
import { beforeTheEnd, spansLines, withinLines } from './line-pattern.js';
import { messageOf, reasonOf } from './terminal.js';

export interface MacroFlags {
  readonly eval?: string;
  readonly arg?: Record<string, string>;
  readonly eachLine?: boolean;
  readonly memory: number;
}

export interface ReplaceFlags {
  readonly regex?: boolean;
  readonly multiline?: boolean;
  readonly ignoreCase?: boolean;
  readonly word?: boolean;
  readonly preserveCase?: boolean;
}

export async function recordedOrScript(path: string | undefined, flags: MacroFlags): Promise<Edit> {
  const { arg: args, eachLine = false, memory: memoryMb } = flags;
  const name = path ?? '-e';
  let code = path === undefined ? flags.eval : readMacro(path);
  if (code === undefined) throw new Error('Name a macro file, or give its code with -e.');
  if (/\.json$/i.test(name)) {
    if (args) throw new Error(`${name}: A recorded macro takes no --arg. Only a script does.`);
    return { kind: 'recorded', name, eachLine, macro: parseMacro(name, code) };
  }
  code = code.replace(/^#!/, '//');
  if (/\.[cm]?ts$/i.test(name)) code = await withoutTypes(name, code);
  return { kind: 'script', name, code, args: args ?? {}, eachLine, memoryMb };
}

function readMacro(path: string): string {
  try {
    return readFileSync(path, 'utf8').replace(/^\ufeff/, '');
  } catch (cause) {
    throw new Error(`${path}: Cannot read the macro: ${reasonOf(cause)}.`, { cause });
  }
}

function parseMacro(name: string, json: string): Macro {
  try {
    return Macro.from(json);
  } catch (cause) {
    throw new Error(`${name}: ${messageOf(cause)}`, { cause });
  }
}

/** Every statement stays on its line, so errors point into the TypeScript. */
async function withoutTypes(name: string, code: string): Promise<string> {
  const { transform } = await import('sucrase');
  try {
    const script = transform(code, { transforms: ['typescript'], disableESTransforms: true }).code;
    // This only tells TypeScript to keep the file's names to itself.
    return script.replace(/^export *\{ *\};?/m, '');
  } catch (cause) {
    const { loc } = cause as { loc?: { line: number; column: number } };
    const place = loc ? `:${loc.line}:${loc.column}` : '';
    throw new Error(`${name}${place}: ${messageOf(cause).replace(/ \(\d+:\d+\)$/, '')}`, { cause });
  }
}

export function replaceEdit(pattern: string, replacement: string, flags: ReplaceFlags): ReplaceEdit {
  if (pattern === '')
    throw new Error("The pattern is empty. To add text to each line, use --regex with '^' or '$'.");
  const { regex, multiline, ignoreCase, word = false, preserveCase = false } = flags;
  const options = {
    matchCase: !ignoreCase && !preserveCase,
    wholeWord: word,
    preserveCase,
    skipEmptyAfterMatch: true,
  };
  const edit = { kind: 'replace', replacement, options } as const;
  if (!regex) return { ...edit, pattern, spansLines: pattern.includes('\n') };
  const compiled = compile(pattern, options.matchCase ? '' : 'i');
  refuseSedGroups(compiled, replacement);
  if (multiline || spansLines(pattern)) return { ...edit, pattern: beforeTheEnd(compiled), spansLines: true };
  return { ...edit, pattern: withinLines(compiled), spansLines: false };
}

/** Out of habit from sed, `\1` would overwrite what the group matched, and with -i for good. */
function refuseSedGroups({ source, flags }: RegExp, replacement: string): void {
  const number = /\\([1-9])/.exec(replacement)?.[1];
  if (number === undefined || replacement.includes('$')) return;
  const groups = (new RegExp(`${source}|`, flags).exec('') as RegExpExecArray).length - 1;
  if (+number > groups) return;
  throw new Error(
    `The replacement has \\${number}, but a group is written $${number}. To insert \\${number} itself, write the pattern's groups as (?:...).`,
  );
}

/** Unicode mode takes an emoji for one character, but refuses harmless escapes such as `\-` that people write. */
function compile(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, `${flags}u`);
  } catch (error) {
    if (/\\[pPu]\{/.test(source)) throw error;
    return new RegExp(source, flags);
  }
}
