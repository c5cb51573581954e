import type { CommandTraits } from './traits.js';

/** Describes one function of a buffer. `GetCommands` lists these. */
export interface CommandInfo {
  /** The name. */
  readonly name: string;
  /**
   * A command runs in a transaction, and macros record it. A query only reads. A method is a plain function.
   */
  readonly kind: 'command' | 'query' | 'method';
  /** Whether macros may not call it. */
  readonly hostOnly: boolean;
  /**
   * The plugin that first added this name. It is `undefined` for the engine's own functions and those from
   * `ExpandWith`.
   */
  readonly plugin: string | undefined;
  /** What the function declares about itself, such as how it fails. This property is not enumerable. */
  readonly traits?: CommandTraits;
}

/** Programs compare and serialise the four other fields, so `traits` stays out of their sight. */
export function describe(info: CommandInfo, traits: CommandTraits | undefined): CommandInfo {
  return traits ? Object.defineProperty(info, 'traits', { value: Object.freeze(traits) }) : info;
}
