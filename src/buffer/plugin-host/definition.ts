import { check } from '../check.js';
import { VipbufError } from '../errors.js';
import type { CommandInfo } from './command-info.js';
import type { Context } from './context.js';
import { checkTraits } from './traits.js';
import type { CommandTraits } from './traits.js';
import type { Host } from './wrappers.js';

export type Implementation = (this: Context, buffer: Host, ...args: unknown[]) => unknown;

/** A plugin as the engine sees it, without the types that `definePlugin` works out. */
export interface Definition {
  readonly name: string;
  readonly requires?: readonly Definition[];
  readonly state?: (options: object) => object;
  readonly local?: (options: object) => unknown;
  readonly hooks?: () => Record<string, object>;
  readonly commands?: Record<string, Implementation>;
  readonly queries?: Record<string, Implementation>;
  readonly methods?: Record<string, Implementation>;
  readonly hostOnly?: readonly string[];
  readonly traits?: Record<string, CommandTraits | undefined>;
  readonly overridesWhile?: Record<string, (state: object, buffer: Host) => boolean>;
  readonly apply?: (this: Context, buffer: Host) => void;
  /** It stands for one `ExpandWith`, so the same name may be loaded again on top of it. */
  readonly expansion?: boolean;
}

export interface Member {
  readonly name: string;
  readonly kind: CommandInfo['kind'];
  readonly run: Implementation;
  readonly traits: CommandTraits | undefined;
}

/** The members of each plugin that has passed `checkDefinition`. */
const checked = new WeakMap<Definition, readonly Member[]>();

export function membersOf(plugin: Definition): readonly Member[] {
  return checked.get(plugin) as readonly Member[];
}

function listMembers({ commands = {}, queries = {}, methods = {}, traits }: Definition): Member[] {
  const group = (kind: Member['kind'], all: Record<string, Implementation>): Member[] =>
    Object.keys(all).map((name) => ({ name, kind, run: all[name], traits: traits?.[name] }));
  return [...group('command', commands), ...group('query', queries), ...group('method', methods)];
}

/** Unicode classes take a millisecond to compile, which every start would pay. */
function isIdentifier(name: string): boolean {
  return /^[A-Za-z$_][\w$]*$/.test(name) || new RegExp('^[\\p{IDS}$_][\\p{IDC}$]*$', 'u').test(name);
}

export function checkDefinition(plugin: unknown): Definition {
  const definition = plugin as Definition;
  if (checked.has(definition)) return definition;
  if (typeof plugin !== 'object' || plugin === null)
    check.fail('A plugin', 'what definePlugin returns', plugin);
  const { name, requires = [], hostOnly = [] } = definition;
  if (typeof name !== 'string' || name === '') check.fail("A plugin's name", 'a non-empty string', name);
  if (!Array.isArray(requires))
    check.fail(`"requires" of the plugin "${name}"`, 'an array of plugins', requires);
  for (const key of ['state', 'local', 'hooks', 'apply'] as const) {
    if (definition[key] !== undefined) check.callback(definition[key], `"${key}" of the plugin "${name}"`);
  }
  for (const key of ['commands', 'queries', 'methods', 'traits', 'overridesWhile'] as const) {
    check.options(definition[key], `"${key}" of the plugin "${name}"`);
  }
  const names = new Set<string>();
  const members = listMembers(definition);
  for (const member of members) {
    check.callback(member.run, `${member.name} of the plugin "${name}"`);
    const reserved = member.name in Object.prototype || member.name === 'hooks' || member.name === 'then';
    if (reserved || names.has(member.name) || !isIdentifier(member.name)) {
      throw new VipbufError(
        'PLUGIN',
        `"${member.name}" cannot be the name of a command of "${name}". Use an identifier that is not reserved, and use it only once.`,
      );
    }
    names.add(member.name);
  }
  for (const hidden of hostOnly) {
    if (!names.has(hidden))
      check.fail(`Each of "hostOnly" in "${name}"`, 'one of its commands or queries', hidden);
  }
  for (const [owner, traits] of Object.entries(definition.traits ?? {})) {
    if (!names.has(owner)) check.fail(`Each key of "traits" in "${name}"`, 'one of its functions', owner);
    if (traits !== undefined) checkTraits(traits, owner);
  }
  requires.forEach(checkDefinition);
  checked.set(definition, members);
  return definition;
}
