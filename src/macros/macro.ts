import { check, VipbufError } from '../buffer/index.js';
import { failsOf, standardCommands } from './failure.js';
import { decode, encode, identifierRegex, MAX_ARGUMENT_DEPTH, sourceOf, STORED_AS_JSON } from './values.js';
import type { MacroValue, Pace } from './values.js';

/** One call in a macro. */
export interface MacroStep {
  /** The name of the command. */
  readonly command: string;
  /** The arguments, in their stored form. The default is none. */
  readonly args?: readonly MacroValue[];
  /** Set if this search or movement failed during recording, and the recording went on. */
  readonly failed?: boolean;
  /**
   * The result that means failure. It is stored only for a plugin's command that declares an unusual one. It
   * needs version 2 of the format.
   */
  readonly fails?: 'false' | 'undefined' | 'never';
}

/** A macro as it is stored in a file. */
export interface MacroData {
  /** The version of the format: 2 if a step has `fails`, and otherwise 1. */
  readonly version: number;
  /** The plugins that must be loaded to play the macro. The default is none. */
  readonly plugins?: readonly string[];
  /** The calls, in order. */
  readonly steps: readonly MacroStep[];
}

/**
 * An immutable list of recorded commands. Save it with `JSON.stringify`, and read it back with `Macro.from`.
 */
export class Macro implements MacroData {
  /** The oldest version of the format that can hold it. */
  readonly version: number;

  /** The plugins that its commands belong to. */
  readonly plugins: readonly string[];
  /** The calls, in order. */
  readonly steps: readonly MacroStep[];

  private constructor(plugins: readonly string[], steps: readonly MacroStep[]) {
    this.version = versionOf(steps);
    this.plugins = plugins;
    this.steps = steps;
    Object.freeze(this);
  }

  /**
   * Reads a macro from JSON text, or from parsed JSON. Anything else throws `INVALID_ARGUMENT`, with a
   * message that says what is wrong.
   */
  static from(json: string | MacroData): Macro {
    return Macro.read(json, undefined);
  }

  /** @internal */
  static read(json: string | MacroData, pace: Pace | undefined): Macro {
    if (json instanceof Macro) return json;
    const data = typeof json === 'string' ? parse(json) : json;
    const { version, plugins = [], steps } = check.options(data ?? (null as never), 'A macro');
    if (version !== 1 && (version !== 2 || versionOf(steps) !== 2)) {
      check.fail('The "version" of a macro', '1, or 2 if a step has "fails"', version);
    }
    check.options(data, 'a macro', ['version', 'plugins', 'steps']);
    const names = arrayOf(plugins, 'The "plugins" of a macro').map((name) => check.string(name, 'A plugin'));
    return new Macro(Object.freeze(names), Object.freeze(readSteps(steps, pace)));
  }

  /** Returns the macro as JavaScript. Running that with `Do` has the effect of playing the macro once. */
  toScript(): string {
    return this.steps.map((step) => `${statementOf(step)}\n`).join('');
  }

  /** @internal */
  get [STORED_AS_JSON](): true {
    return true;
  }
}

/** The oldest format that can hold these steps, so that older releases read all that they can. The steps may be unchecked. */
export function versionOf(steps: unknown, depth: number = 0): 1 | 2 {
  const isNewer = (step: MacroStep | undefined): boolean =>
    step?.fails !== undefined ||
    (step?.command === 'PlayMacro' &&
      depth < MAX_ARGUMENT_DEPTH &&
      versionOf((step.args?.[0] as Partial<MacroData> | undefined)?.steps, depth + 1) === 2);
  return Array.isArray(steps) && steps.some(isNewer) ? 2 : 1;
}

/** New copies of a step's arguments, as the command takes them. */
export function argumentsOf({ args = [] }: MacroStep, pace?: Pace): unknown[] {
  return args.map((each) => decode(each, pace));
}

export const HISTORY_COMMANDS: ReadonlySet<string> = new Set(['Undo', 'Redo', 'GotoRevision']);

export const isGroupCommand = (command: string): boolean => /^(Begin|End)UndoGroup$/.test(command);

/** How many undo groups are open after a command; -1 if it ends one that is not open. */
export function groupsAfter(command: string, open: number): number {
  if (command === 'Reset') return 0;
  return command === 'BeginUndoGroup' ? open + 1 : command === 'EndUndoGroup' ? open - 1 : open;
}

function parse(json: string): MacroData {
  try {
    // Some editors put a byte-order mark at the start of a file.
    return JSON.parse(json.replace(/^\ufeff/, '')) as MacroData;
  } catch (cause) {
    throw new VipbufError('INVALID_ARGUMENT', `The macro is not JSON: ${(cause as Error).message}`, {
      cause,
    });
  }
}

function arrayOf(value: unknown, name: string): unknown[] {
  return Array.isArray(value) ? Array.from(value) : check.fail(name, 'an array', value);
}

function readSteps(steps: unknown, pace: Pace | undefined): MacroStep[] {
  let openGroups = 0;
  return arrayOf(steps, 'The "steps" of a macro').map((stored, index) => {
    pace?.();
    try {
      const step = readStep(stored as MacroStep, pace);
      openGroups = groupsAfter(step.command, openGroups);
      if (openGroups < 0)
        throw new VipbufError('INVALID_ARGUMENT', 'It ends an undo group that is not open.');
      return step;
    } catch (cause) {
      if (!(cause instanceof VipbufError)) throw cause;
      // A limit that was passed stays passed, so this throws it again as it is.
      pace?.();
      throw new VipbufError(cause.code, `Step ${index + 1} of the macro is damaged. ${cause.message}`);
    }
  });
}

function readStep(stored: MacroStep, pace: Pace | undefined): MacroStep {
  const {
    command,
    args = [],
    failed = false,
    fails,
  } = check.options(stored, 'a step', ['command', 'args', 'failed', 'fails']);
  if (typeof command !== 'string' || !identifierRegex().test(command)) {
    return check.fail('"command"', 'the name of a command', command);
  }
  const values = arrayOf(args, '"args"');
  check.count(values.length, 'The number of arguments', 0, MAX_ARGUMENTS);
  return Object.freeze({
    command,
    args: Object.freeze(values.map((each) => encode(decode(each, pace), pace))),
    ...(check.boolean(failed, '"failed"') && { failed }),
    ...(fails !== undefined && { fails: check.oneOf(fails, '"fails"', ['false', 'undefined', 'never']) }),
  });
}

/** Arguments in one step. Many more would overflow the stack. */
const MAX_ARGUMENTS = 10_000;

function statementOf(step: MacroStep): string {
  const call = `buffer.${step.command}(${argumentsOf(step).map(sourceOf).join(', ')})`;
  const fails = step.fails ?? failsOf(standardCommands(), step.command, step.args);
  return step.failed || fails === 'never' ? `${call};` : `if (${call} === ${fails}) return;`;
}
