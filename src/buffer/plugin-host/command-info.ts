import type { CommandTraits } from './traits.js';

/** What a name on a buffer is. */
export interface CommandInfo {
  /** The name. */
  readonly name: string;
  /** A command is a transaction and is recorded. A query only reads. A method is a plain function. */
  readonly kind: 'command' | 'query' | 'method';
  /** Whether macros may not call it. */
  readonly hostOnly: boolean;
  /** The plugin that first gave the buffer this name; nothing for the engine's own and `ExpandWith`'s. */
  readonly plugin: string | undefined;
  /** What it declares about itself. This property is not enumerable. */
  readonly traits?: CommandTraits;
}

/** Programs compare and serialise the four other fields, so `traits` stays out of their sight. */
export function describe(info: CommandInfo, traits: CommandTraits | undefined): CommandInfo {
  return traits ? Object.defineProperty(info, 'traits', { value: Object.freeze(traits) }) : info;
}
