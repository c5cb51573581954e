/**
 * The globals of a macro, for its author's editor. There is nothing here to run.
 * @module vipbuf/macro
 */
import type { Combined, Indentation, TextBuffer } from './buffer/index.js';
import type { portablePlugins } from './entries/standard.js';

/** What the engine keeps from macros. */
type HostOnly =
  | 'hooks'
  | 'PrintError'
  | 'SetReadOnly'
  | 'ExpandWith'
  | 'LoadAndExpandWith'
  | 'ExpandedWithOrLoad'
  | 'UnloadPlugin'
  | 'PrintExpansionHistory'
  | 'Transact'
  | 'Snapshot'
  | 'Pieces'
  | 'CreateChangeList'
  | 'GetChangesBetween'
  | 'GetCommands'
  | 'GetPlugins'
  | 'GetExpansionHistory';

/** The commands and queries that a macro has on a standard buffer. */
export type StandardMacroBuffer = Omit<TextBuffer, HostOnly | symbol> &
  Combined<typeof portablePlugins, 'macroApi'>;

declare global {
  /** The type of a macro's `buffer`. Declare it again to add the commands of your own plugins. */
  interface MacroBuffer extends StandardMacroBuffer {}

  /** The type of a macro's `args`. Declare it again to name the arguments of your macro. */
  interface MacroArgs {
    readonly [name: string]: unknown;
  }

  /** The buffer that the macro runs on. */
  const buffer: MacroBuffer;
  /** A copy of the `args` that were given to `Do`, or the `--arg` values of the command line. */
  const args: MacroArgs;
  /** Each new line calls `IndentNewLine`. This is the default. */
  const SMART_INDENTATION: Extract<Indentation, 'smart'>;
  /** Text is inserted exactly as given. */
  const NO_SMART_INDENTATION: Extract<Indentation, 'none'>;
}
