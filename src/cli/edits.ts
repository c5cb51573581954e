// Turns the arguments of `vipbuf run` into an edit, and refuses a bad one before any file is opened.
import { readFileSync } from 'node:fs';
import { Macro } from '../index.js';
import type { Edit } from './job.js';
import { messageOf, reasonOf } from './terminal.js';

export interface MacroFlags {
  readonly eval?: string;
  readonly arg?: Record<string, string>;
  readonly eachLine?: boolean;
  readonly memory: number;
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
