// Which results stop a macro. The player, the recorder and `toScript` all ask here, so they agree.
import type { CommandInfo, CommandTraits } from '../buffer/index.js';

export type Commands = ReadonlyMap<string, CommandInfo>;

export type Fails = NonNullable<CommandTraits['fails']>;

let listStandard: () => Commands = () => new Map();
let standard: Commands | undefined;

/** `toScript` has no buffer to ask, so the entries say here how to list the standard commands. */
export function setStandardCommands(list: () => Commands): void {
  listStandard = list;
  standard = undefined;
}

export function standardCommands(): Commands {
  return (standard ??= listStandard());
}

/** How a call says that it failed, by what its command declares. */
export function failsOf(commands: Commands, command: string, args: readonly unknown[] = []): Fails {
  const { fails = 'false', runs } = commands.get(command)?.traits ?? {};
  const inner = runs === undefined ? undefined : args[runs];
  return typeof inner === 'string' ? failsOf(commands, inner) : fails;
}

/** The result of a failed call. For one that never fails, it is a value that no command returns. */
export const FAILED: Readonly<Record<Fails, unknown>> = {
  false: false,
  undefined,
  never: Symbol('cannot fail'),
};
