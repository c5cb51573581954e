import { shareClass } from '../copies.js';
import { ENGINE, PLUGINS, ROPE, KINDS } from './internals.js';
import type { Kinds } from './internals.js';
import { RangeChanges } from './range-changes.js';
import { RangeCommands } from './range-commands.js';
import { Snapshot } from './snapshot.js';
import { check } from '../check.js';
import { Engine } from '../engine.js';
import { VipbufError } from '../errors.js';
import { TYPING_PAUSE_MS } from '../history/typing-run.js';
import type { BufferHooks } from '../hooks.js';
import { baseLayer, wrapCore } from '../plugin-host/core-layer.js';
import { PluginHost } from '../plugin-host/host.js';
import type { Expansion } from '../plugin-host/host.js';
import type { Extended, Plugin, PluginTypes } from '../plugin-host/plugin.js';
import { printed } from '../plugin-host/wrappers.js';
import type { CommandInfo } from '../plugin-host/command-info.js';
import { DEFAULT_SHAPE, treeOf } from '../rope/node.js';
import type { Shape } from '../rope/node.js';
import { Rope } from '../rope/rope.js';
import type { Spill, TextSource } from '../rope/source.js';

/** The options for a new buffer. Plugins read their own options from the same object. */
export interface TextBufferOptions {
  /** The initial text. Undo never removes it. */
  readonly text?: string;
  /** Supplies the initial text from a source that is read on demand. Use it instead of `text`. */
  readonly source?: TextSource;
  /** Storage outside memory for the text of big edits. Without it, that text stays in memory. */
  readonly spill?: Spill;
  /** Plugins to load. */
  readonly plugins?: readonly Plugin[];
  /** Makes the buffer read-only. Every edit then fails with `READ_ONLY`. */
  readonly readOnly?: boolean;
  /**
   * How many steps can be undone. By default there is no limit. A failed command is rolled back even if this
   * is 0.
   */
  readonly undoLimit?: number;
  /**
   * Merges consecutive typing, or consecutive erasing, into one undo step. Pass a number to start a new step
   * after a pause of that many milliseconds.
   */
  readonly mergeTyping?: boolean | number;
  /**
   * For tests: shrinks the nodes of the tree that holds the text, so that a short text spans many nodes. It
   * must be 2 or more.
   */
  readonly nodeSize?: number;
}

function shapeOf(nodeSize: number | undefined): Shape {
  if (nodeSize === undefined) return DEFAULT_SHAPE;
  const leaf = check.count(nodeSize, 'nodeSize', 2, DEFAULT_SHAPE.leaf);
  return { leaf, branch: Math.min(Math.max(leaf, 3), DEFAULT_SHAPE.branch) };
}

function createEngine(options: TextBufferOptions): Engine {
  const { text = '', source, spill, undoLimit = Infinity, mergeTyping = false, nodeSize } = options;
  if (check.string(text, 'text') !== '' && source)
    throw new VipbufError('INVALID_ARGUMENT', 'Pass either "text" or "source", not both.');
  if (source !== undefined) check.callback(source?.chunk, 'source.chunk');
  if (spill !== undefined) check.callback(spill?.store, 'spill.store');
  const shape = shapeOf(nodeSize);
  const pause = typeof mergeTyping === 'boolean' ? Number(mergeTyping) * TYPING_PAUSE_MS : mergeTyping;
  return new Engine(
    new Rope(treeOf(text, shape), shape, source),
    spill,
    undoLimit === Infinity ? undoLimit : check.index(undoLimit, 'undoLimit'),
    check.index(pause, 'mergeTyping'),
  );
}

/** The bare engine: text, position, selection, history, line attributes, markers, ranges, hooks and plugins. */
export class TextBuffer extends RangeCommands {
  /** @internal */
  static override readonly [KINDS]: Kinds = {
    commands: 'Reset',
    methods: `PrintError SetReadOnly ExpandWith LoadAndExpandWith ExpandedWithOrLoad UnloadPlugin
      PrintExpansionHistory`,
    hostOnly: 'Snapshot GetCommands GetPlugins GetExpansionHistory',
  };

  /** The buffer's events. Listen with `buffer.hooks.afterChange.tap(name, listener)`. */
  readonly hooks: BufferHooks;
  /** @internal */
  readonly [PLUGINS]: PluginHost;

  constructor(options?: TextBufferOptions) {
    const settings = { ...check.options(options, 'The options') };
    super(createEngine(settings));
    const { plugins = [], readOnly = false } = settings;
    this.hooks = this[ENGINE].notifier.hooks;
    // Plugins keep the options for `Reset`, and must not keep the first text alive with them.
    if (settings.text) settings.text = undefined;
    this[PLUGINS] = new PluginHost(this, baseLayer(new.target.prototype, CORE_COMMANDS), settings);
    this.SetReadOnly(readOnly);
    if (!Array.isArray(plugins)) check.fail('plugins', 'an array', plugins);
    this[PLUGINS].load(plugins);
  }

  /** Returns an immutable snapshot of the current text. Later edits do not change it. O(1). */
  Snapshot(): Snapshot {
    return new Snapshot(this[ROPE].fork(), this[ENGINE].document.cursor.offset);
  }

  /**
   * Empties the buffer, and discards its history, attributes, markers and ranges. Plugins stay loaded, and
   * their state is reset.
   */
  Reset(): void {
    const engine = this[ENGINE];
    const { rope, cursor, markers, lines } = engine.document;
    const length = rope.length();
    const plan = length > 0 ? [{ from: 0, to: length, insert: '', survivors: 'first' as const }] : [];
    engine.vet(plan, 'reset');
    engine.timeline.seal();
    RangeChanges.removeAll(engine);
    const dropped = {
      markers: markers.takeAll(),
      lines: lines.between(0, Infinity),
    };
    for (const [anchor] of dropped.lines) lines.remove(anchor);
    engine.onRollback(() => {
      markers.restore(dropped.markers);
      lines.restore(dropped.lines);
    });
    for (const planned of plan) engine.log.apply(planned);
    cursor.reset();
    engine.timeline.restart();
    engine.timeline.setGroupDepth(engine.frames.rules.groupFloor);
    engine.noteReset();
    this[PLUGINS].resetStates();
  }

  /** Returns whether edits are refused. Either the host or a plugin can make a buffer read-only. */
  IsReadOnly(): boolean {
    const { guard, frames } = this[ENGINE];
    return guard.refusal(frames.rules.ignoreReadOnly) !== undefined;
  }

  /**
   * Makes the buffer read-only, or writable again. While it is read-only, edits fail with `READ_ONLY`. Moving
   * and selecting still work.
   */
  SetReadOnly(readOnly: boolean): void {
    this[ENGINE].guard.setReadOnly(check.boolean(readOnly, 'readOnly'));
  }

  /**
   * Receives the error when a command is misused, and throws it. The command has changed nothing. Override
   * this to display errors instead.
   */
  PrintError(error: VipbufError | string): void {
    const thrown = error instanceof Error ? error : new VipbufError('INVALID_ARGUMENT', String(error));
    if (this[ENGINE].depth === 0) printed.add(thrown);
    throw thrown;
  }

  /**
   * Adds a command to this buffer only. If the name is taken, the new command overrides the old one. Returns
   * the buffer, with the command added to its type.
   */
  ExpandWith<Name extends string, Args extends unknown[], Result>(
    name: Name,
    command: (buffer: this, ...args: Args) => Result,
  ): Extended<this, Record<Name, (...args: Args) => Result>> {
    this[PLUGINS].load([{ name, commands: { [check.string(name, 'The name')]: command }, expansion: true }]);
    return this as Extended<this, Record<Name, (...args: Args) => Result>>;
  }

  /**
   * Loads a plugin and the plugins that it requires. Those already loaded are skipped. Returns the buffer,
   * with their functions added to its type.
   */
  LoadAndExpandWith<Types extends PluginTypes>(plugin: Plugin<Types>): Extended<this, Types['api']> {
    this[PLUGINS].load([plugin]);
    return this as Extended<this, Types['api']>;
  }

  /**
   * Loads the plugin, unless the buffer already has a function with this name. Returns whether it already had
   * one.
   */
  ExpandedWithOrLoad(name: string, plugin: Plugin): boolean {
    const had = this[PLUGINS].has(check.string(name, 'The name'), plugin);
    if (!had) this.LoadAndExpandWith(plugin);
    return had;
  }

  /**
   * Unloads a plugin, and removes its commands, hooks, listeners and timers. Given the name of a command from
   * `ExpandWith`, it removes the latest one.
   */
  UnloadPlugin(name: string): void {
    this[PLUGINS].unload(check.string(name, 'The name'));
  }

  /** The names of the loaded plugins, in the order of loading. */
  GetPlugins(): string[] {
    return this[PLUGINS].loaded.filter(({ plugin }) => !plugin.expansion).map(({ plugin }) => plugin.name);
  }

  /**
   * Lists everything that can be called on this buffer, by name. It returns the same map until a plugin is
   * loaded or unloaded. O(1).
   */
  GetCommands(): ReadonlyMap<string, CommandInfo> {
    return this[PLUGINS].layer.commands;
  }

  /** Lists every plugin load, plugin unload and `ExpandWith` so far. */
  GetExpansionHistory(): Expansion[] {
    return this[PLUGINS].history();
  }

  /** Prints the expansion history, one line for each entry. Returns the same text. */
  PrintExpansionHistory(print: (text: string) => void = console.log): string {
    const lines = this.GetExpansionHistory().map(
      ({ action, name, commands }) => `${action} ${name}: ${commands.join(', ')}`,
    );
    const text = lines.join('\n');
    check.callback(print, 'The printer')(text);
    return text;
  }
}

const CORE_COMMANDS = wrapCore(TextBuffer.prototype);

shareClass(TextBuffer, 'TextBuffer');
