import { ENGINE } from '../api/internals.js';
import { copyOf } from '../copies.js';
import type { Copy } from '../copies.js';
import { messageOf, VipbufError } from '../errors.js';
import type { Attached, HookInternals } from '../hooks.js';
import { Context } from './context.js';
import { checkDefinition, membersOf } from './definition.js';
import type { Definition } from './definition.js';
import { wasFree } from './first-names.js';
import { HookTable } from './hook-table.js';
import type { Layer, Loaded } from './layer.js';
import { SharedOptions } from './options.js';
import { isStandard } from './standard.js';
import type { Host } from './wrappers.js';

/** Set among the options by a caller that will load the program's plugins after the buffer is made. */
const MORE_PLUGINS = Symbol.for('vipbuf.morePlugins');

/** An entry in the expansion history: a plugin was loaded or unloaded, or `ExpandWith` was called. */
export interface Expansion {
  /** What happened. `'expand'` stands for a call of `ExpandWith`. */
  readonly action: 'load' | 'unload' | 'expand';
  /** The plugin's name, or the command's for `ExpandWith`. */
  readonly name: string;
  /** The commands, queries and methods that were added or removed. */
  readonly commands: string[];
}

const isNewStandard = (plugin: Definition): boolean => isStandard(plugin) && wasFree('plugin', plugin.name);

/** Two plugins share a name only if one is standard, the other is the program's, and the name was once free. */
const mayShareName = (a: Definition, b: Definition): boolean =>
  isStandard(a) !== isStandard(b) && wasFree('plugin', a.name);

function readsOptions(plugin: unknown): boolean {
  if (isStandard(plugin)) return false;
  const { state, local, requires = [] } = checkDefinition(plugin);
  return state !== undefined || local !== undefined || requires.some(readsOptions);
}

/** The plugins of one buffer. */
export class PluginHost {
  loaded: Loaded[] = [];
  layer: Layer;
  private readonly past: [Expansion['action'], Definition][] = [];
  private readonly hooks: HookTable;
  private readonly options: SharedOptions;
  private readonly copy: Copy | undefined;
  private view: object | undefined = undefined;
  private slots: number = 0;

  constructor(
    private readonly buffer: Host,
    private readonly base: Layer,
    options: object,
  ) {
    this.layer = base;
    this.copy = copyOf(buffer);
    this.hooks = new HookTable(buffer[ENGINE].notifier.hooks as unknown as Record<string, HookInternals>);
    this.options = new SharedOptions(
      options,
      base.isOnSubclass || Reflect.get(options, MORE_PLUGINS) === true,
    );
  }

  get standardView(): object {
    return (this.view ??= Object.assign(this.layer.standardView(this.buffer), {
      hooks: this.hooks.standard(),
    }));
  }

  /** Whether the buffer has a function by this name that `plugin` should not be loaded to supply. */
  has(name: string, plugin: unknown): boolean {
    if (typeof Reflect.get(this.buffer, name) !== 'function') return false;
    return isStandard(plugin) || !this.layer.yields(name) || Object.hasOwn(this.buffer, name);
  }

  /** Loads plugins and what they require, all or none. */
  load(plugins: readonly unknown[]): void {
    const count = this.loaded.length;
    const events = this.past.length;
    const owned = this.options.ownedCount;
    this.options.mayBeOwned ||= plugins.some(readsOptions);
    try {
      for (const plugin of plugins) this.add(checkDefinition(plugin));
    } catch (error) {
      for (const entry of this.loaded.slice(count).reverse()) this.remove(entry);
      this.past.length = events;
      this.options.keepOwned(owned);
      throw error;
    }
    if (this.options.ownedCount > owned) this.withdrawOptions(owned);
    this.install();
  }

  unload(name: string): void {
    const named = this.loaded.filter(({ plugin }) => plugin.name === name);
    const entry = named.findLast(({ plugin }) => !isNewStandard(plugin)) ?? named.at(-1);
    if (!entry)
      throw new VipbufError(
        'PLUGIN',
        `No plugin "${name}" is loaded. GetPlugins() lists the loaded plugins.`,
      );
    // A program cannot know the standard plugins that are newer than it, so they go along.
    const going = [entry];
    for (const each of this.loaded) {
      const needed = going.find(({ plugin }) =>
        each.plugin.requires?.some((one) => this.own(one) === plugin),
      );
      if (!needed) continue;
      if (!isNewStandard(each.plugin)) {
        throw new VipbufError(
          'PLUGIN',
          `The plugin "${each.plugin.name}" requires "${needed.plugin.name}". Unload "${each.plugin.name}" first.`,
        );
      }
      going.push(each);
    }
    for (const each of going.reverse()) {
      this.remove(each);
      this.past.push(['unload', each.plugin]);
    }
  }

  resetStates(): void {
    const states: unknown[] = [];
    for (const { plugin, context } of this.loaded) {
      if (plugin.state) states[context.slot] = this.withOptions(plugin, plugin.state);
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

  /** A standard plugin of another copy of vipbuf stands for this copy's plugin of that name. */
  private own(plugin: Definition): Definition {
    const home = copyOf(plugin);
    if (home === undefined || home === this.copy || !isStandard(plugin)) return plugin;
    return checkDefinition(this.copy?.plugins.get(plugin.name) ?? plugin);
  }

  private add(given: Definition): void {
    const plugin = this.own(given);
    // Once a standard plugin has been loaded on top of these very plugins, its name and its needs are known to fit.
    if (!isStandard(plugin) || !this.layer.isUnder(plugin)) {
      if (!plugin.expansion && this.isLoaded(plugin)) return;
      for (const required of plugin.requires ?? []) this.add(required);
    }
    const context = new Context(this.buffer, plugin.name);
    this.loaded.push({ plugin, context });
    this.stack(plugin, context);
    // Options that a plugin refuses are the caller's mistake, so those errors keep their own code.
    if (plugin.state) {
      context.slot = this.slots++;
      context.firstState = this.withOptions(plugin, plugin.state);
    }
    if (plugin.local) context.local = this.withOptions(plugin, plugin.local);
    if (plugin.hooks) this.addHooks(plugin, context, plugin.hooks());
    if (plugin.apply) this.apply(plugin, context);
    this.past.push([plugin.expansion ? 'expand' : 'load', plugin]);
  }

  /** Throws if another plugin has its name. This runs for each requirement of each plugin, so it makes no closure. */
  private isLoaded(plugin: Definition): boolean {
    const { name } = plugin;
    for (const { plugin: other, context } of this.loaded) {
      if (other === plugin) return true;
      if (context.name !== name || other.expansion || mayShareName(other, plugin)) continue;
      throw new VipbufError(
        'PLUGIN',
        `Another plugin named "${name}" is loaded. Unload it or rename this one.`,
      );
    }
    return false;
  }

  private withOptions<T>(plugin: Definition, make: (options: object) => T): T {
    const run = (options: object): T => make.call(plugin, options);
    return isStandard(plugin) ? this.options.forStandard(run) : this.options.forProgram(run);
  }

  /** Takes out of the standard plugins' states what came from options that a program's plugin has now read. */
  private withdrawOptions(ownedBefore: number): void {
    for (const { plugin, context } of this.loaded) {
      if (!plugin.state || !isStandard(plugin)) continue;
      const changes = this.options.changesSince(ownedBefore, plugin.state);
      context.firstState = { ...context.firstState, ...changes };
      context.setState(changes);
    }
  }

  private stack(plugin: Definition, context: Context): void {
    this.layer = this.layer.with(plugin);
    for (const [name, method] of this.layer.replaced) context.replaced[name] = method.bind(this.buffer);
  }

  private install(): void {
    this.view = undefined;
    Object.setPrototypeOf(this.buffer, this.layer.prototype);
  }

  private addHooks(plugin: Definition, context: Context, hooks: Record<string, object>): void {
    for (const [name, hook] of Object.entries(hooks)) {
      this.hooks.add(plugin.name, isStandard(plugin), name, hook as HookInternals);
      context.hooks[name] = hook;
    }
  }

  /** Runs the plugin's `apply`, all or nothing, and notes the taps that it adds, to remove them later. */
  private apply(plugin: Definition, context: Context): void {
    this.install();
    const engine = this.buffer[ENGINE];
    const before = new Set(this.hooks.attached());
    const noteTaps = (): void => {
      const added = this.hooks.attached().filter((each) => !before.has(each));
      if (added.length > 0) context.taps = new Set(added);
    };
    engine.begin();
    engine.frames.enterCall();
    try {
      plugin.apply?.call(context, this.buffer);
    } catch (cause) {
      engine.rollBack();
      if (isStandard(plugin) && cause instanceof VipbufError && cause.code === 'INVALID_ARGUMENT')
        throw cause;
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
    this.loaded = this.loaded.filter((each) => each !== entry);
    if (!plugin.expansion) this.detachTaps(entry);
    for (const name of Object.keys(context.hooks)) this.hooks.remove(isStandard(plugin), name);
    this.layer = this.base;
    for (const each of this.loaded) this.stack(each.plugin, each.context);
    this.install();
  }

  /** Removes the taps from the plugin's `apply` and those with its name, but leaves a namesake's alone. */
  private detachTaps({ plugin, context }: Loaded): void {
    const twin = this.loaded.find((each) => each.plugin.name === plugin.name && !each.plugin.expansion);
    const isTwins = (each: Attached): boolean =>
      twin !== undefined && (isStandard(plugin) || twin.context.taps?.has(each) === true);
    this.hooks.detach(
      (each) => context.taps?.has(each) || ('name' in each && each.name === plugin.name && !isTwins(each)),
    );
  }
}
