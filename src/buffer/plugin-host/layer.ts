import { PLUGINS } from '../api/internals.js';
import { VipbufError } from '../errors.js';
import { describe } from './command-info.js';
import type { CommandInfo } from './command-info.js';
import type { Context } from './context.js';
import { membersOf } from './definition.js';
import type { Definition, Member } from './definition.js';
import { wasFree } from './first-names.js';
import { isStandard } from './standard.js';
import { asCommand, asQuery, builtIn, bypasses } from './wrappers.js';
import type { Host, Method } from './wrappers.js';

export interface Loaded {
  readonly plugin: Definition;
  readonly context: Context;
}

/** A standard function. */
export interface Entry {
  readonly info: CommandInfo;
  readonly method: Method;
  /** Makes the same function again, to be recorded under another name. */
  readonly wrap: (name: string) => Method;
}

type Extended = Host & { readonly [PLUGINS]: { readonly loaded: readonly Loaded[] } };

/** Where a program has taken the name `X`, the standard function is `vipbuf$X`. Stored macros hold such names. */
const ASIDE = 'vipbuf$';

/**
 * A prototype that holds one plugin's functions, on top of those loaded before it. Buffers that load
 * the same plugins in the same order share layers, so a buffer with hundreds of commands is cheap to
 * make, and still loading a plugin changes only the one buffer.
 */
export class Layer {
  /** The functions that those of the last plugin lie over. */
  readonly replaced: [name: string, method: Method][] = [];
  /** Whether it is on top of a subclass of the buffer. */
  private subclassed: boolean;
  /** The names that it adds or changes. A name with no value is one that a subclass took. */
  private readonly own = new Map<string, CommandInfo | undefined>();
  /** The standard functions that it adds, overrides or moves aside, by their usual names. */
  private readonly standard = new Map<string, Entry>();
  private readonly children = new WeakMap<Definition, Layer>();
  private all: ReadonlyMap<string, CommandInfo> | undefined = undefined;
  private forwarders: object | undefined = undefined;

  private constructor(
    readonly prototype: Record<string, Method>,
    private readonly parent: Layer | undefined,
    private readonly index: number,
  ) {
    this.subclassed = parent?.subclassed ?? false;
  }

  static ofEngine(prototype: object, entries: ReadonlyMap<string, Entry>): Layer {
    const layer = new Layer(prototype as Layer['prototype'], undefined, -1);
    for (const [name, entry] of entries) {
      layer.own.set(name, entry.info);
      layer.standard.set(name, entry);
    }
    return layer;
  }

  get isOnSubclass(): boolean {
    return this.subclassed;
  }

  /** Put together on first use, since most layers are only passed through. */
  get commands(): ReadonlyMap<string, CommandInfo> {
    if (this.all) return this.all;
    const all = new Map<string, CommandInfo>();
    for (const { own } of this.chain()) {
      for (const [name, info] of own) {
        if (info) all.set(name, Object.freeze(info));
        else all.delete(name);
      }
    }
    return (this.all = all);
  }

  with(plugin: Definition): Layer {
    let layer = this.children.get(plugin);
    if (!layer) this.children.set(plugin, (layer = this.extend(plugin)));
    return layer;
  }

  /** Whether any buffer has loaded the plugin right on top of this layer. */
  isUnder(plugin: Definition): boolean {
    return this.children.has(plugin);
  }

  forSubclass(prototype: object): Layer {
    const taken = [...this.standard].filter(
      ([name, { method }]) => wasFree('function', name) && Reflect.get(prototype, name) !== method,
    );
    const top = taken.length > 0 ? (Object.create(prototype) as object) : prototype;
    const layer = new Layer(top as Layer['prototype'], this, this.index);
    layer.subclassed = true;
    for (const [name, entry] of taken) {
      layer.own.set(name, undefined);
      layer.putAside(name, entry);
    }
    return layer;
  }

  /** Whether a standard function has this name, and a program may take the name for its own. */
  yields(name: string): boolean {
    return this.findStandard(name)?.info.name === name && wasFree('function', name);
  }

  /** What `standard(buffer)` returns, but for the hooks. */
  standardView(buffer: Host): object {
    return Object.assign(Object.create((this.forwarders ??= this.makeForwarders())) as object, { buffer });
  }

  private makeForwarders(): object {
    const forwarders: Record<string, unknown> = {};
    for (const name of new Set(this.chain().flatMap(({ standard }) => [...standard.keys()]))) {
      const { info, method } = this.findStandard(name) as Entry;
      const fixed = wasFree('function', name) ? method : undefined;
      const forward = function (this: { buffer: Host & Layer['prototype'] }, ...args: unknown[]): unknown {
        return (fixed ?? this.buffer[name]).apply(this.buffer, args);
      };
      forwarders[name] = Object.defineProperty(forward, 'name', { value: info.name });
    }
    return forwarders;
  }

  private chain(): Layer[] {
    return [...(this.parent?.chain() ?? []), this];
  }

  private find(name: string): CommandInfo | undefined {
    return this.own.has(name) ? this.own.get(name) : this.parent?.find(name);
  }

  private findStandard(name: string): Entry | undefined {
    return this.standard.get(name) ?? this.parent?.findStandard(name);
  }

  private extend(plugin: Definition): Layer {
    const layer = new Layer(Object.create(this.prototype) as Layer['prototype'], this, this.index + 1);
    const standard = isStandard(plugin);
    for (const member of membersOf(plugin)) {
      if (standard) layer.addStandard(plugin, member);
      else layer.addPrograms(plugin, member);
    }
    return layer;
  }

  private addStandard(plugin: Definition, member: Member): void {
    const { name } = member;
    const present = this.prototype[name] as Method | undefined;
    if (present !== undefined && wasFree('function', name) && !this.yields(name)) {
      const below = this.findStandard(name);
      return this.putAside(name, this.entryOf(plugin, member, below?.info, below?.method));
    }
    const entry = this.entryOf(plugin, member, present && this.find(name), present);
    if (!present) builtIn.add(entry.method);
    this.standard.set(name, entry);
    this.define(entry);
  }

  private addPrograms(plugin: Definition, member: Member): void {
    const { name } = member;
    const present = this.prototype[name] as Method | undefined;
    const takes = present !== undefined && this.yields(name);
    if (takes) this.putAside(name, this.findStandard(name) as Entry);
    this.define(this.entryOf(plugin, member, takes ? undefined : present && this.find(name), present));
  }

  private putAside(name: string, { info, wrap }: Entry): void {
    const aside = ASIDE + name;
    const entry = { info: describe({ ...info, name: aside }, info.traits), method: wrap(aside), wrap };
    this.standard.set(name, entry);
    this.define(entry);
  }

  private define({ info, method }: Entry): void {
    this.own.set(info.name, info);
    Object.defineProperty(this.prototype, info.name, { value: method, writable: true, configurable: true });
  }

  /** An override stays what the name was: a query is still not recorded, nor `Save` open to macros. */
  private entryOf(
    plugin: Definition,
    member: Member,
    old: CommandInfo | undefined,
    replaced: Method | undefined,
  ): Entry {
    const { name } = member;
    const kind = old?.kind ?? member.kind;
    const hostOnly = old?.hostOnly || member.kind === 'method' || (plugin.hostOnly?.includes(name) ?? false);
    const owner = old ? old.plugin : plugin.expansion ? undefined : plugin.name;
    const inherited = old || isStandard(plugin) ? old?.traits : { takesLines: kind === 'command' };
    const traits = member.traits ? { ...inherited, ...member.traits } : inherited;
    if (replaced !== undefined) this.replaced.push([name, replaced]);
    const wrap = (as: string): Method => this.bind(plugin, member, as, kind, replaced, traits?.typing);
    return { info: describe({ name, kind, hostOnly, plugin: owner }, traits), method: wrap(name), wrap };
  }

  private bind(
    plugin: Definition,
    { name, run }: Member,
    as: string,
    kind: Member['kind'],
    replaced: Method | undefined,
    mayBeTyping: boolean | undefined,
  ): Method {
    const { index } = this;
    const contextOf = (buffer: Host): Context => {
      const { loaded } = (buffer as Extended)[PLUGINS];
      const entry =
        loaded[index]?.plugin === plugin ? loaded[index] : loaded.find((each) => each.plugin === plugin);
      if (entry) return entry.context;
      throw new VipbufError(
        'PLUGIN',
        `${name} belongs to the plugin "${plugin.name}", which is unloaded. Load the plugin again to call it.`,
      );
    };
    const call: Method = function (...args) {
      return run.call(contextOf(this), this, ...args);
    };
    const method =
      kind === 'command' ? asCommand(as, call, mayBeTyping) : kind === 'query' ? asQuery(call) : call;
    const holds = plugin.overridesWhile?.[name];
    if (!holds || !replaced) return method;
    const conditional: Method = function (...args) {
      return (holds(contextOf(this).state, this) ? method : replaced).apply(this, args);
    };
    bypasses.set(conditional, (buffer) => (holds(contextOf(buffer).state, buffer) ? undefined : replaced));
    return conditional;
  }
}
