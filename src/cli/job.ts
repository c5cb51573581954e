// What the command is to do, as plain data that threads can be given.
import type { LineEnding, MacroData, SearchOptions } from '../index.js';
import type { PatchStyle } from './terminal.js';

export interface ScriptEdit {
  readonly kind: 'script';
  /** What errors call it: its file, or `-e`. */
  readonly name: string;
  readonly code: string;
  readonly args: Record<string, string>;
  readonly eachLine: boolean;
  readonly memoryMb: number;
}

export interface RecordedEdit {
  readonly kind: 'recorded';
  readonly name: string;
  readonly macro: MacroData;
  readonly eachLine: boolean;
}

export interface Substitution {
  readonly pattern: string | RegExp;
  readonly replacement: string;
}

export interface ReplaceEdit extends Substitution {
  readonly kind: 'replace';
  /** What to use in a file whose lines end with CRLF. */
  readonly inCrlf: Substitution;
  readonly options: SearchOptions;
  /** The most matches to replace in a file. */
  readonly max: number | undefined;
  readonly spansLines: boolean;
  /** Whether the result for a line can depend on other lines. */
  readonly needsWholeText: boolean;
  readonly looksForCr: boolean;
}

/** `convert` leaves the text alone. */
export type Edit = ScriptEdit | RecordedEdit | ReplaceEdit | { readonly kind: 'convert' };

/** Whether an edit's time is sure to follow the size of the text. A regex or a macro may run for ever. */
export const isQuick = (edit: Edit): boolean => edit.kind === 'replace' && typeof edit.pattern === 'string';

export type Ending = 'changed' | 'unchanged' | 'failed';

export interface Job extends Settings {
  readonly inputs: readonly Input[];
  /** How many more files were found to need no work. */
  readonly dropped: number;
}

/** What holds for all files of a job. */
export interface Settings {
  readonly edit: Edit;
  readonly mode: 'print' | 'in-place' | 'diff' | 'check';
  /** The modules to take plugins from, as the user named them. */
  readonly plugins: readonly string[];
  readonly encoding: string | undefined;
  /** What the files are converted to. */
  readonly toEncoding: string | undefined;
  readonly lineEnding: LineEnding | undefined;
  readonly editorConfig: boolean;
  /** What is added to a file's name for its backup. */
  readonly backup: string | undefined;
  readonly stateFolder: string | boolean | undefined;
  /** For each file. */
  readonly timeoutMs: number | undefined;
  readonly patchStyle: PatchStyle;
  readonly showsProgress: boolean;
  /** In the names of this run's temporary files. */
  readonly tag: string;
}

export interface Input {
  /** As the user named it; `-` is standard input. */
  readonly path: string;
  /** Nothing for a pipe or a terminal, which can be read only once. */
  readonly size: number | undefined;
  /** Whether it is no symbolic link, and its folder was seen to hold no lock, journal or backup. */
  readonly isAlone?: boolean;
}

export const STANDARD_INPUT: Input = { path: '-', size: undefined };

export const nameOf = ({ path }: Input): string => (path === '-' ? 'standard input' : path);

export const EXIT = { success: 0, unmet: 1, error: 2 } as const;
