import { PLUGINS } from '../api/internals.js';
import { VipbufError } from '../errors.js';
import type { Context } from './context.js';
import { membersOf } from './definition.js';
import type { Definition, Member } from './definition.js';
import { asCommand, asQuery, bypasses } from './wrappers.js';
import type { CommandInfo, Host, Method } from './wrappers.js';

export interface Loaded {
  readonly plugin: Definition;
  readonly context: Context;
}

type Extended = Host & { readonly [PLUGINS]: { readonly loaded: readonly Loaded[] } };

/**
 * A prototype that holds one plugin's functions, on top of those loaded before it. Buffers that load
 * the same plugins in the same order share layers, so a buffer with hundreds of commands is cheap to
 * make, and still loading a plugin changes only the one buffer.
 */
export class Layer {
  /** The names of the last plugin that lie over older ones. */
  readonly overridden: string[] = [];
  private readonly children = new WeakMap<Definition, Layer>();

  private all: ReadonlyMap<string, CommandInfo> | undefined = undefined;

  constructor(
    readonly prototype: Record<string, Method>,
    private readonly own: Map<string, CommandInfo>,
    private readonly parent: Layer | undefined = undefined,
    private readonly index: number = -1,
  ) {}

  /** Put together on first use, since most layers are only passed through. */
  get commands(): ReadonlyMap<string, CommandInfo> {
    if (this.all) return this.all;
    const layers: Layer[] = [this];
    while (layers[0].parent) layers.unshift(layers[0].parent);
    const entries = layers.flatMap(({ own }) => [...own.values()]);
    return (this.all = new Map(entries.map((info) => [info.name, Object.freeze(info)])));
  }

  with(plugin: Definition): Layer {
    let layer = this.children.get(plugin);
    if (!layer) this.children.set(plugin, (layer = this.extend(plugin)));
    return layer;
  }

  private find(name: string): CommandInfo | undefined {
    return this.own.get(name) ?? this.parent?.find(name);
  }

  private extend(plugin: Definition): Layer {
    const prototype = Object.create(this.prototype) as Layer['prototype'];
    const layer = new Layer(prototype, new Map(), this, this.index + 1);
    for (const member of membersOf(plugin)) {
      const { name } = member;
      const replaced = this.prototype[name] as Method | undefined;
      // An override stays what the name was: a query is still not recorded, nor `Save` open to macros.
      const old = replaced && this.find(name);
      const kind = old?.kind ?? member.kind;
      const hostOnly =
        old?.hostOnly || member.kind === 'method' || (plugin.hostOnly?.includes(name) ?? false);
      const owner = old ? old.plugin : plugin.expansion ? undefined : plugin.name;
      layer.own.set(name, { name, kind, hostOnly, plugin: owner });
      if (replaced !== undefined) layer.overridden.push(name);
      const value = layer.bind(plugin, member, kind, replaced);
      Object.defineProperty(prototype, name, { value, writable: true, configurable: true });
    }
    return layer;
  }

  private bind(
    plugin: Definition,
    { name, run }: Member,
    kind: Member['kind'],
    replaced: Method | undefined,
  ): Method {
    const { index } = this;
    const contextOf = (buffer: Host): Context => {
      const { loaded } = (buffer as Extended)[PLUGINS];
      const entry =
        loaded[index]?.plugin === plugin ? loaded[index] : loaded.find((each) => each.plugin === plugin);
      if (entry) return entry.context;
      throw new VipbufError('PLUGIN', `${name} belongs to the plugin "${plugin.name}", which is unloaded.`);
    };
    const call: Method = function (...args) {
      return run.call(contextOf(this), this, ...args);
    };
    const method = kind === 'command' ? asCommand(name, call) : kind === 'query' ? asQuery(call) : call;
    const holds = plugin.overridesWhile?.[name];
    if (!holds || !replaced) return method;
    const conditional: Method = function (...args) {
      return (holds(contextOf(this).state) ? method : replaced).apply(this, args);
    };
    bypasses.set(conditional, (buffer) => (holds(contextOf(buffer).state) ? undefined : replaced));
    return conditional;
  }
}
