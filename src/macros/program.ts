// Holds a macro against one buffer before anything runs, and turns its steps into calls.
import { check, VipbufError } from '../buffer/index.js';
import type { Budget, TextBuffer } from '../buffer/index.js';
import { FAILED, failsOf } from './failure.js';
import { argumentsOf, groupsAfter, HISTORY_COMMANDS, Macro } from './macro.js';
import type { MacroData } from './macro.js';
import type { Pace } from './values.js';

/** Macros playing inside one another. */
export const MAX_MACRO_DEPTH: number = 100;

export interface Call {
  readonly command: string;
  /** Which of the macro's steps it is, from 1. */
  readonly number: number;
  readonly run: (...args: unknown[]) => unknown;
  readonly args: unknown[];
  /** The result that means failure. */
  readonly failure: unknown;
  /** The undo groups that the macro has open after it. */
  readonly openGroups: number;
  /** It failed while it was recorded and has not succeeded since, so failing is what it is expected to do. */
  excused: boolean;
}

export interface Program {
  readonly calls: readonly Call[];
  /** Whether it, or a macro that it plays, moves through the history. */
  readonly usesHistory: boolean;
}

export type Library = ReadonlyMap<string, Macro> | undefined;

export function compile(
  buffer: TextBuffer,
  budget: Budget | undefined,
  library: Library,
  wanted: unknown,
): Program {
  const pace = budget && ((): void => budget.spend(0));
  const macro = resolve(library, wanted, pace);
  let usesHistory = false;
  // A set's iteration takes in what is added meanwhile, and each named macro only once.
  const reached = new Set([macro]);
  for (const each of reached) {
    checkPlugins(buffer, each);
    for (const step of each.steps) {
      pace?.();
      checkCommand(buffer, budget, nameOn(buffer, step.command));
      usesHistory ||= HISTORY_COMMANDS.has(step.command);
      if (step.command === 'PlayMacro') reached.add(resolve(library, argumentsOf(step, pace)[0], pace));
    }
  }
  let openGroups = 0;
  const calls = macro.steps.map((step, index): Call => {
    const { failed = false } = step;
    pace?.();
    const command = nameOn(buffer, step.command);
    const args = argumentsOf(step, pace);
    if (command === 'PlayMacro') args[0] = resolve(library, args[0], pace);
    const run = Reflect.get(buffer, command) as Call['run'];
    const failure = FAILED[step.fails ?? failsOf(buffer.GetCommands(), command, args)];
    openGroups = groupsAfter(command, openGroups);
    return { command, number: index + 1, run, args, failure, openGroups, excused: failed };
  });
  return { calls, usesHistory };
}

/** A standard command is recorded as `vipbuf$X` where the program has its own `X`. Other buffers call it `X`. */
function nameOn(buffer: TextBuffer, command: string): string {
  return buffer.GetCommands().has(command) ? command : command.replace(/^vipbuf\$/, '');
}

function resolve(library: Library, wanted: unknown, pace: Pace | undefined): Macro {
  if (typeof wanted !== 'string') return Macro.read(wanted as MacroData, pace);
  const expected = 'a Macro, or a name given to DefineMacro (Macro.from reads JSON)';
  return library?.get(wanted) ?? check.fail('The macro', expected, wanted);
}

function checkPlugins(buffer: TextBuffer, { plugins }: Macro): void {
  if (plugins.length === 0) return;
  const loaded = buffer.GetPlugins();
  const missing = plugins.filter((name) => !loaded.includes(name)).map((name) => JSON.stringify(name));
  if (missing.length === 0) return;
  const [noun, pronoun] = missing.length === 1 ? ['plugin', 'it'] : ['plugins', 'them'];
  throw new VipbufError(
    'PLUGIN',
    `The macro needs the ${noun} ${missing.join(', ')}. Load ${pronoun} first.`,
  );
}

function checkCommand(buffer: TextBuffer, budget: Budget | undefined, name: string): void {
  const info = buffer.GetCommands().get(name);
  if (!info) {
    throw new VipbufError(
      'PLUGIN',
      `The macro calls ${name}, which this buffer lacks. Load its plugin first.`,
    );
  }
  if (info.hostOnly) {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `The macro calls ${name}, which only the host may call. Remove that step.`,
    );
  }
  if (budget?.allows?.(name) === false) {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `The macro calls ${name}, which the script's allow list or readOnly forbids.`,
    );
  }
}
