import { ENGINE } from '../api/internals.js';
import { messageOf, VipbufError } from '../errors.js';
import type { HookInternals } from '../hooks.js';
import { Context } from './context.js';
import { checkDefinition, membersOf } from './definition.js';
import type { Definition } from './definition.js';
import type { Layer, Loaded } from './layer.js';
import type { Host } from './wrappers.js';

/** One thing that happened to a buffer's commands. */
export interface Expansion {
  /** `'expand'` is an `ExpandWith`. */
  readonly action: 'load' | 'unload' | 'expand';
  /** The plugin's name, or the command's for `ExpandWith`. */
  readonly name: string;
  /** The commands, queries and methods that came or went. */
  readonly commands: string[];
}

type Attached = HookInternals['taps'][number] | HookInternals['interceptors'][number];

/** The plugins of one buffer. */
export class PluginHost {
  loaded: Loaded[] = [];
  layer: Layer;
  private readonly past: [Expansion['action'], Definition][] = [];
  private readonly hooks: Record<string, HookInternals>;
  private slots: number = 0;

  constructor(
    private readonly buffer: Host,
    private readonly base: Layer,
    private readonly options: object,
  ) {
    this.layer = base;
    this.hooks = buffer[ENGINE].notifier.hooks as unknown as Record<string, HookInternals>;
  }

  /** Loads plugins and what they require, all or none. */
  load(plugins: readonly unknown[]): void {
    const count = this.loaded.length;
    const events = this.past.length;
    try {
      for (const plugin of plugins) this.add(checkDefinition(plugin));
    } catch (error) {
      for (const entry of this.loaded.slice(count).reverse()) this.remove(entry);
      this.past.length = events;
      throw error;
    }
    this.install();
  }

  unload(name: string): void {
    const entry = this.loaded.findLast(({ plugin }) => plugin.name === name);
    if (!entry)
      throw new VipbufError('PLUGIN', `No plugin "${name}" is loaded. GetPlugins() lists those that are.`);
    const user = this.loaded.find(({ plugin }) => plugin.requires?.some((each) => each.name === name));
    if (user && !entry.plugin.expansion) {
      throw new VipbufError(
        'PLUGIN',
        `The plugin "${user.plugin.name}" requires "${name}". Unload it first.`,
      );
    }
    this.remove(entry);
    this.past.push(['unload', entry.plugin]);
  }

  resetStates(): void {
    const states: unknown[] = [];
    for (const { plugin, context } of this.loaded) {
      if (plugin.state) states[context.slot] = plugin.state(this.options);
    }
    this.buffer[ENGINE].frames.setStates(states);
  }

  history(): Expansion[] {
    return this.past.map(([action, plugin]) => ({
      action,
      name: plugin.name,
      commands: membersOf(plugin).map(({ name }) => name),
    }));
  }

  private add(plugin: Definition): void {
    const twin = this.loaded.find((each) => each.plugin.name === plugin.name && !each.plugin.expansion);
    if (twin && !plugin.expansion) {
      if (twin.plugin === plugin) return;
      throw new VipbufError(
        'PLUGIN',
        `Another plugin named "${plugin.name}" is loaded. Unload it or rename this one.`,
      );
    }
    for (const required of plugin.requires ?? []) this.add(required);
    const context = new Context(this.buffer, plugin.name);
    this.loaded.push({ plugin, context });
    this.stack(plugin, context);
    // Options that a plugin refuses are the caller's mistake, so those errors keep their own code.
    if (plugin.state) {
      context.slot = this.slots++;
      context.firstState = plugin.state(this.options);
    }
    context.local = plugin.local?.(this.options);
    if (plugin.hooks) this.addHooks(context, plugin.hooks());
    if (plugin.apply) this.apply(plugin, context);
    this.past.push([plugin.expansion ? 'expand' : 'load', plugin]);
  }

  private stack(plugin: Definition, context: Context): void {
    const below = this.layer.prototype;
    this.layer = this.layer.with(plugin);
    for (const name of this.layer.overridden) context.replaced[name] = below[name].bind(this.buffer);
  }

  private install(): void {
    Object.setPrototypeOf(this.buffer, this.layer.prototype);
  }

  private addHooks(context: Context, hooks: Record<string, object>): void {
    for (const [name, hook] of Object.entries(hooks)) {
      if (name in this.hooks) {
        throw new VipbufError(
          'PLUGIN',
          `The plugin "${context.name}" adds the hook "${name}", which exists. Rename it.`,
        );
      }
      this.hooks[name] = context.hooks[name] = hook as HookInternals;
    }
  }

  /** Runs the plugin's `apply`, all or nothing, and notes the taps that it adds, to remove them later. */
  private apply(plugin: Definition, context: Context): void {
    this.install();
    const engine = this.buffer[ENGINE];
    const before = new Set(this.attached());
    const noteTaps = (): void => {
      const added = new Set(this.attached().filter((each) => !before.has(each)));
      if (added.size > 0) context.onUnload(() => this.detach((each) => added.has(each)));
    };
    engine.begin();
    engine.frames.enterCall();
    try {
      plugin.apply?.call(context, this.buffer);
    } catch (cause) {
      engine.rollBack();
      throw new VipbufError('PLUGIN', `The plugin "${plugin.name}" failed to load: ${messageOf(cause)}`, {
        cause,
      });
    } finally {
      engine.frames.leaveCall();
      noteTaps();
    }
    engine.commit(false);
  }

  private remove(entry: Loaded): void {
    const { plugin, context } = entry;
    context.dispose();
    if (!plugin.expansion) this.detach((each) => 'name' in each && each.name === plugin.name);
    for (const name of Object.keys(context.hooks)) delete this.hooks[name];
    this.loaded = this.loaded.filter((each) => each !== entry);
    this.layer = this.base;
    for (const each of this.loaded) this.stack(each.plugin, each.context);
    this.install();
  }

  private attached(): Attached[] {
    const all: Attached[] = [];
    for (const hook of Object.values(this.hooks)) all.push(...hook.taps, ...hook.interceptors);
    return all;
  }

  /** tapable has no call for this. */
  private detach(unwanted: (each: Attached) => boolean): void {
    for (const hook of Object.values(this.hooks)) {
      hook.taps = hook.taps.filter((each) => !unwanted(each));
      hook.interceptors = hook.interceptors.filter((each) => !unwanted(each));
      hook._resetCompilation();
    }
  }
}
