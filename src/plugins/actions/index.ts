import { SyncHook } from 'tapable';
import { check, definePlugin, standard } from '../../buffer/index.js';
import type { PluginContext } from '../../buffer/index.js';
import { bracketPairs } from '../bracket-pairs/index.js';
import { comments } from '../comments/index.js';
import { moreCursors } from '../more-cursors/index.js';
import { rewriting } from '../rewriting/index.js';
import { clipboard } from '../clipboard/index.js';
import { indent } from '../indent/index.js';
import { lines } from '../lines/index.js';
import { selectOccurrences } from '../select-occurrences/index.js';
import { tags } from '../tags/index.js';
import { atEachCursor } from '../../kit/index.js';
import { view as viewPlugin } from '../view/index.js';
import type { View } from '../view/index.js';
import { wordGroups } from '../word-groups/index.js';
import { BlockActions } from './block-actions.js';
import { editActions } from './edit-actions.js';
import { everydayActions } from './everyday-actions.js';
import type { Host } from './host.js';
import { keyName, keysOf, pressOf } from './keys.js';
import type { Press } from './keys.js';
import { movementActions } from './movement-actions.js';
import { Registry } from './registry.js';
import { LINE_COMMANDS, selectedLineRanges } from './selected-lines.js';
import type { LineCommand } from './selected-lines.js';
import { pressInSnippet, snippetActions } from './snippet-actions.js';
import type { Action, ActionDefinition, KeyEvent } from './types.js';

/** The hook that `actions` adds. */
export interface ActionsHooks {
  /**
   * Fires after actions were added, or their state, keys or label changed. The listener gets those actions.
   */
  readonly actionChange: SyncHook<[actions: Action[]]>;
}

/** Each field is made on first use. */
interface ActionsLocal {
  registry?: Registry;
  blocks?: BlockActions;
  /** Set by a workspace, whose buffers share their key bindings. `only` is the id of a new action. */
  sharedKeys?: {
    bind(key: string, id: string | undefined): void;
    applyTo(registry: Registry, only?: string): void;
  };
  /** Tells `actionChange` what has changed; nothing until that hook has a listener. */
  refresh?: () => void;
  /** The keys so far of an unfinished chord, in each way that they can be read, and the view that they came from. */
  chord?: { readonly readings: readonly string[]; readonly view: View | undefined } | undefined;
}

type Context = PluginContext<object, ActionsLocal, ActionsHooks, Host>;

function registryOf(context: Context, buffer: Host): Registry {
  const { local } = context;
  if (local.registry) return local.registry;
  const registry = (local.registry = new Registry((error) => context.reportError(error)));
  local.blocks = new BlockActions(buffer);
  registry.addStandard([
    ...editActions(buffer, local.blocks),
    ...local.blocks.definitions(),
    ...movementActions(buffer),
    ...everydayActions(buffer),
    ...snippetActions(buffer),
  ]);
  local.sharedKeys?.applyTo(registry);
  return registry;
}

/** States that a transaction may yet take back are not told of. */
function refresh(context: Context): void {
  if (context.local.refresh) context.onCommit(context.local.refresh);
}

function watch(context: Context, buffer: Host): void {
  if (context.local.refresh) return;
  const registry = registryOf(context, buffer);
  registry.takeChanges();
  context.local.refresh = (): void => {
    const changed = registry.takeChanges();
    if (changed.length > 0) context.emit(context.hooks.actionChange, changed);
  };
  buffer.hooks.command.tap('actions', context.local.refresh);
}

/** Runs what a key or a button asked for, then brings the cursor into sight if it went anywhere. */
function act(context: Context, buffer: Host, view: View | undefined, work: () => boolean): boolean {
  if (view === undefined) return actAndReveal(context, buffer, view, work);
  if (typeof view?.reveal !== 'function') check.fail('The view', 'what CreateView returns', view);
  return actInView(context, buffer, view, work);
}

function actInView(context: Context, buffer: Host, view: View, work: () => boolean): boolean {
  const run = (): boolean => actAndReveal(context, buffer, view, work);
  // A key that both moves and scrolls asks for one drawing.
  return view.batch ? view.batch(run) : run();
}

function placeOf(context: Context, buffer: Host): string {
  const [line, character] = buffer.GetModificationPosition();
  return `${context.textVersion} ${line} ${character}`;
}

function actAndReveal(context: Context, buffer: Host, view: View | undefined, work: () => boolean): boolean {
  const { local } = context;
  view?.focus();
  local.chord = undefined;
  const before = view && placeOf(context, buffer);
  try {
    local.blocks?.restoreType();
    const done = work();
    local.blocks?.restoreType();
    if (view && placeOf(context, buffer) !== before) view.reveal();
    return done;
  } finally {
    refresh(context);
  }
}

function type(buffer: Host, text: string | undefined): boolean {
  if (!text || buffer.IsReadOnly()) return false;
  if (standard(buffer).GetCloseBrackets()) standard(buffer).InsertClosingBrackets(text);
  else atEachCursor(buffer, 'Insert', text);
  return true;
}

function press(
  context: Context,
  buffer: Host,
  { names, text, isModifier }: Press,
  view: View | undefined,
): boolean {
  const { local } = context;
  const started = local.chord?.view === view ? local.chord?.readings : undefined;
  if (started && isModifier) return false;
  const registry = registryOf(context, buffer);
  const bound = registry.boundTo(started?.flatMap((keys) => names.map((name) => `${keys} ${name}`)) ?? names);
  return act(context, buffer, view, () => {
    if (!started && pressInSnippet(buffer, names[0])) return true;
    // The last key of a chord is used up even if it does nothing, so that the host does not act on it.
    if (typeof bound === 'string') return registry.run(bound, view) || started !== undefined;
    if (bound.length > 0) local.chord = { readings: bound, view };
    return bound.length > 0 || (started && names.length > 0) || type(buffer, text);
  });
}

/** Actions for toolbars, menus and keys. The standard ones run plain commands, so macros record them. */
export const actions = definePlugin({
  name: 'actions',
  requires: [
    viewPlugin,
    clipboard,
    indent,
    lines,
    selectOccurrences,
    tags,
    wordGroups,
    bracketPairs,
    comments,
    moreCursors,
    rewriting,
  ],
  local: (): ActionsLocal => ({}),
  hooks: (): ActionsHooks => ({ actionChange: new SyncHook(['actions']) }),
  commands: {
    /**
     * Calls a command once for each range of lines that the cursors touch, from the bottom up. It may be a
     * standard line command or one of your own. Returns false if every call returned false.
     */
    RunOnSelectedLines(this: Context, buffer: Host, name: LineCommand | (string & {})): boolean {
      const info = buffer.GetCommands().get(check.string(name, 'The command'));
      const takesLines = info?.kind === 'command' && !info.hostOnly && info.traits?.takesLines;
      if (!takesLines && !LINE_COMMANDS.includes(name as LineCommand))
        check.fail(
          'The command',
          `one of your own that macros may call, or one of ${LINE_COMMANDS.join(', ')}`,
          name,
        );
      if (this.budget?.allows?.(name) === false)
        check.fail('The command', 'one that this macro may call', name);
      return selectedLineRanges(buffer, name === 'JoinLines')
        .map((range) => buffer[name as LineCommand](range))
        .some((result) => result !== false);
    },
  },
  methods: {
    /** Lists every action, with its current state. */
    GetActions(this: Context, buffer: Host): Action[] {
      return registryOf(this, buffer).all();
    },

    /** Returns the action with this id, with its current state. Returns `undefined` if there is none. */
    GetAction(this: Context, buffer: Host, id: string): Action | undefined {
      return registryOf(this, buffer).get(id);
    },

    /**
     * Runs an action, unless it is disabled. Returns whether it ran. If you pass a view, movements go by its
     * rows and pages, and it scrolls to follow the cursor.
     */
    RunAction(this: Context, buffer: Host, id: string, view?: View): boolean {
      return act(this, buffer, view, () => registryOf(this, buffer).run(id, view));
    },

    /**
     * Handles a key: runs its action, or else types it. Pass a `KeyboardEvent` or a name such as `'Ctrl+Z'`.
     * Returns whether the key was used.
     */
    HandleKey(this: Context, buffer: Host, key: string | KeyEvent, view?: View): boolean {
      if (typeof key !== 'string') return press(this, buffer, pressOf(key), view);
      const keys = keysOf(key);
      if (keys.length === 1) return press(this, buffer, pressOf(key), view);
      const presses = keys.map(pressOf);
      // Words with spaces between them are most likely text that was meant for HandleText.
      if (registryOf(this, buffer).boundTo(presses[0].names).length === 0)
        check.fail('The key', 'one key, or a chord whose first key is bound', key);
      return presses.map((each) => press(this, buffer, each, view)).every(Boolean);
    },

    /** Returns the keys of an unfinished chord, such as `'Ctrl+K'`. Use it for a status line. */
    GetPendingChord(this: Context): string | undefined {
      return this.local.chord?.readings[0];
    },

    /**
     * Types text at every cursor. Use it for text from an input method. Returns whether it typed, which it
     * does not in a read-only buffer.
     */
    HandleText(this: Context, buffer: Host, text: string, view?: View): boolean {
      check.string(text, 'The text');
      return act(this, buffer, view, () => type(buffer, text.replaceAll('\r\n', '\n')));
    },

    /**
     * Adds an action. If one with that id exists, it is replaced. The new action keeps the old one's keys,
     * unless it has `keys` of its own.
     */
    AddAction(this: Context, buffer: Host, action: ActionDefinition): void {
      registryOf(this, buffer).add(action);
      this.local.sharedKeys?.applyTo(registryOf(this, buffer), action.id);
      refresh(this);
    },

    /** Removes an action, and frees its keys. Returns whether there was one. */
    RemoveAction(this: Context, buffer: Host, id: string): boolean {
      return registryOf(this, buffer).remove(id);
    },

    /**
     * Binds a key to the action with this id. The key may be a chord, such as `'Ctrl+K Ctrl+C'`. Pass
     * `undefined` as the id to free the key.
     */
    BindKey(this: Context, buffer: Host, key: string, id: string | undefined): void {
      registryOf(this, buffer).bind(key, id);
      this.local.sharedKeys?.bind(keyName(key), id);
      refresh(this);
    },

    /**
     * Checks every action's state, and fires `actionChange` for those that changed. Call it when an action
     * depends on something outside the buffer.
     */
    RefreshActions(this: Context): void {
      refresh(this);
    },

    /** Refuses edits with `READ_ONLY`, or allows them again. Moving and selecting still work. */
    SetReadOnly(this: Context, _buffer: Host, readOnly: boolean): void {
      this.replaced.SetReadOnly(readOnly);
      refresh(this);
    },
  },
  // Watching costs every command some microseconds, so it starts with the hook's first listener.
  apply(this: Context, buffer: Host): void {
    this.hooks.actionChange.intercept({ register: (tap) => (watch(this, buffer), tap) });
  },
});
