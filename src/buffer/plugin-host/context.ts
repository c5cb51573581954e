import type { SyncBailHook, SyncHook } from 'tapable';
import { ENGINE } from '../api/internals.js';
import type { ChangeEvent } from '../change/change-event.js';
import { check } from '../check.js';
import { VipbufError } from '../errors.js';
import { route } from '../history/revision.js';
import { inFull } from '../selection/saved.js';
import type { CommandSource } from '../transaction/command-source.js';
import type { Engine } from '../engine.js';
import type { Budget } from '../transaction/rules.js';
import type { ErrorCode } from '../errors.js';
import { callHook, reportThrow } from '../hooks.js';
import { openTransaction, transact } from '../transaction/scope.js';
import type { OpenTransaction, TransactionOptions } from '../transaction/scope.js';
import type { Plugin, PluginTypes } from './plugin.js';
import { IntervalTimer } from './timer.js';
import type { Timer } from './timer.js';
import { isOverridden } from './wrappers.js';
import type { Host } from './wrappers.js';

/**
 * The value of `this` in a plugin's functions. It holds the plugin's data for one buffer, and the services
 * that the plugin can use there.
 */
export interface PluginContext<State = object, Local = unknown, Hooks = object, Replaced = object> {
  /**
   * The plugin's state. Change it with `setState`. If a command or a macro fails, its changes to the state
   * are rolled back. `Reset` creates the state again.
   */
  readonly state: Readonly<State>;
  /**
   * Sets some fields of the state. Pass new objects and arrays. Never modify those that are already in the
   * state.
   */
  setState(changes: Partial<State>): void;
  /** The plugin's caches and handles for this buffer. Unlike `state`, they are never rolled back or reset. */
  readonly local: Local;
  /** The hooks that the plugin added. */
  readonly hooks: Hooks;
  /**
   * The commands and queries that this plugin overrides. Call one to get the behaviour from before the
   * override.
   */
  readonly replaced: Replaced;
  /**
   * Returns the buffer, with this plugin's own functions in its type. Pass the plugin itself:
   * `this.own(shout).Shout(1)`.
   */
  own<Types extends PluginTypes>(plugin: Plugin<Types>): Types['api'];
  /**
   * Calls a hook's listeners. If one throws, the error goes to the `error` hook, and the other listeners
   * still run.
   */
  emit<Args extends unknown[]>(hook: SyncHook<Args>, ...args: Args): void;
  /** Like `emit`, but stops at the first listener that answers, and returns its answer. */
  ask<Args extends unknown[], Answer>(hook: SyncBailHook<Args, Answer>, ...args: Args): Answer | undefined;
  /** Reports a failure of background work through the `error` hook. */
  reportError(error: unknown): void;
  /**
   * Keeps a cache or a journal in step with the text. `observer` is called immediately after each change,
   * before any listener. It cannot run commands. Returns a function that unsubscribes.
   */
  observe(observer: (event: ChangeEvent) => void): () => void;
  /**
   * Lets the plugin add edits to a command. `amend` is called at the end of each outermost command or group,
   * and of each step of a macro. Its edits become part of that undo step and its events. If it throws, the
   * command fails. Its argument `outside` says whether its edits would be outside edits. Returns a function
   * that unsubscribes.
   */
  beforeCommit(amend: (outside: boolean) => void): () => void;
  /**
   * Calls `listener` after an outermost command has ended or failed, once all other listeners have run. It is
   * also called when the buffer may have become read-only or writable. Returns a function that unsubscribes.
   */
  onIdle(listener: () => void): () => void;
  /**
   * False while a command or its listeners are running. In that case, the `onIdle` listeners will be called
   * afterwards.
   */
  readonly isIdle: boolean;
  /** Creates a timer that calls `tick` every `timeout` milliseconds. It does not run until you start it. */
  createTimer(timeout: number, tick: () => void): Timer;
  /** Calls `cleanUp` when the plugin is unloaded, or fails to load. */
  onUnload(cleanUp: () => void): void;
  /** Calls `undo` if the running command fails, or if a command that contains it fails. */
  onRollback(undo: () => void): void;
  /**
   * Defers `run` until the outermost command has succeeded, when it is called along with the listeners. It is
   * not called if the running command, or one that contains it, fails. A function that is passed twice runs
   * once. Outside a command, `run` is called immediately.
   */
  onCommit(run: () => void): void;
  /**
   * Sets the arguments with which a macro records the running command. Use it when a default came from state
   * that will be missing on playback. Only the outermost command is recorded, so an override must call this
   * itself.
   */
  recordAs(...args: unknown[]): void;
  /**
   * Whether a command or an undo group is running. If so, the text may contain edits that no event has
   * reported yet.
   */
  readonly inTransaction: boolean;
  /**
   * A number that increases whenever the text changes, even inside a transaction. Use it to tell whether a
   * cache is stale.
   */
  readonly textVersion: number;
  /**
   * Runs `work` as one undo step. If it throws, its changes are rolled back. The error is thrown, and not
   * passed to `PrintError`.
   */
  transaction<T>(work: () => T, options?: TransactionOptions): T;
  /** Starts a transaction for asynchronous work. */
  openTransaction(options?: TransactionOptions): OpenTransaction;
  /**
   * Closes the current undo step, so that later edits start a new one. Returns the step's revision, which
   * from now on identifies this text.
   */
  sealRevision(): number;
  /**
   * Makes every edit fail with the given error. Call the returned function to allow edits again. Unloading
   * the plugin also allows them.
   */
  refuseEdits(code: ErrorCode, message: string): () => void;
  /**
   * The time and memory limits of the running macro, or `undefined` if there is none. Call its `spend` in
   * long loops and for big copies.
   */
  readonly budget: Budget | undefined;
  /** @internal In a listener of the `command` hook, where that command comes from. */
  readonly commandSource: CommandSource | undefined;
  /** @internal The lowest offset edited since the last call, or `Infinity`. It serves one cache, that of search. */
  takeFirstEdited(): number;
  /** @internal The offset at which going to this revision would leave the position; nothing if it is the present one. */
  offsetAtRevision(revision: number): number | undefined;
  /** @internal How many transactions are open. */
  readonly depth: number;
  /** @internal Whether calling `name` would now run anything but its built-in implementation. */
  isOverridden(name: string): boolean;
  /** @internal Opens a transaction inside the present one, to be closed by hand. Listeners hear of a `group` as of an `UndoGroup`. */
  nest(kind: 'group' | 'silent'): Omit<OpenTransaction, 'run'>;
}

export class Context implements PluginContext {
  local: unknown = undefined;
  hooks: Record<string, object> = {};
  replaced: Record<string, unknown> = {};
  /** Where in the engine's states the plugin's is; -1 if it has none. */
  slot: number = -1;
  /** The state to fall back on when a rollback returns to before the plugin was loaded. */
  firstState: object = {};
  /** The taps and interceptors that its `apply` added. */
  taps: ReadonlySet<object> | undefined = undefined;
  cleanUps: (() => void)[] = [];
  private readonly engine: Engine;

  constructor(
    private readonly buffer: Host,
    readonly name: string,
  ) {
    this.engine = buffer[ENGINE];
  }

  get state(): object {
    return (this.slot < 0 ? undefined : (this.engine.frames.states[this.slot] as object)) ?? this.firstState;
  }

  setState(changes: object): void {
    if (this.slot < 0)
      throw new VipbufError(
        'INVALID_ARGUMENT',
        `The plugin "${this.name}" has no state. Add state() to its definition.`,
      );
    const states = this.engine.frames.states.slice();
    states[this.slot] = { ...this.state, ...changes };
    this.engine.frames.setStates(states);
  }

  own<Types extends PluginTypes>(plugin: Plugin<Types>): Types['api'] {
    if (plugin?.name !== this.name) check.fail('The plugin', `"${this.name}" itself`, plugin?.name ?? plugin);
    return this.buffer;
  }

  emit(hook: object, ...args: unknown[]): void {
    callHook(this.engine.notifier.hooks, hook, args);
  }

  ask<Answer>(hook: object, ...args: unknown[]): Answer | undefined {
    return callHook(this.engine.notifier.hooks, hook, args, (answer) => answer !== undefined) as Answer;
  }

  reportError(error: unknown): void {
    this.engine.notifier.report(`The plugin "${this.name}"`, error);
  }

  observe(observer: (event: ChangeEvent) => void): () => void {
    const { notifier } = this.engine;
    notifier.observers = [...notifier.observers, check.callback(observer, 'The observer')];
    return this.untilUnload(() => {
      notifier.observers = notifier.observers.filter((each) => each !== observer);
    });
  }

  beforeCommit(amend: (outside: boolean) => void): () => void {
    const { engine } = this;
    engine.amenders = [...engine.amenders, check.callback(amend, 'The callback')];
    return this.untilUnload(() => {
      engine.amenders = engine.amenders.filter((each) => each !== amend);
    });
  }

  onIdle(listener: () => void): () => void {
    const { notifier } = this.engine;
    notifier.idlers = [...notifier.idlers, check.callback(listener, 'The listener')];
    return this.untilUnload(() => {
      notifier.idlers = notifier.idlers.filter((each) => each !== listener);
    });
  }

  createTimer(timeout: number, tick: () => void): Timer {
    check.callback(tick, 'The tick');
    const timer = new IntervalTimer(timeout, () => this.guarded('A timer', tick));
    this.onUnload(() => timer.end());
    return timer;
  }

  onUnload(cleanUp: () => void): void {
    this.cleanUps.push(check.callback(cleanUp, 'The clean-up'));
  }

  onRollback(undo: () => void): void {
    check.callback(undo, 'The undo');
    this.engine.onRollback(() => this.guarded('A rollback', undo));
  }

  onCommit(run: () => void): void {
    this.engine.onCommit(check.callback(run, 'The callback'));
  }

  recordAs(...args: unknown[]): void {
    this.engine.frames.recordAs(args);
  }

  get inTransaction(): boolean {
    return this.engine.depth > 0;
  }

  get isIdle(): boolean {
    const { depth, guard, notifier } = this.engine;
    // An asynchronous macro may wait for long, and the host goes on meanwhile.
    return guard.blocked ? guard.blocked.code === 'BUSY' : depth === 0 && notifier.generation === 0;
  }

  get textVersion(): number {
    return this.engine.document.version;
  }

  transaction<T>(work: () => T, options?: TransactionOptions): T {
    return transact(this.engine, work, options);
  }

  openTransaction(options?: TransactionOptions): OpenTransaction {
    return openTransaction(this.engine, options);
  }

  sealRevision(): number {
    const { timeline, depth } = this.engine;
    timeline.closeStep(depth > 0);
    return timeline.history.current.id;
  }

  refuseEdits(code: ErrorCode, message: string): () => void {
    return this.untilUnload(this.engine.guard.refuse({ code, message }));
  }

  get budget(): Budget | undefined {
    return this.engine.guard.blocked ? undefined : this.engine.budget;
  }

  get commandSource(): CommandSource | undefined {
    return this.engine.notifier.source;
  }

  takeFirstEdited(): number {
    const { document } = this.engine;
    const { firstEdited } = document;
    document.firstEdited = Infinity;
    return firstEdited;
  }

  offsetAtRevision(revision: number): number | undefined {
    const { history } = this.engine.timeline;
    const target = history.find(revision) ?? history.current;
    history.prepare(target);
    const { undo, redo } = route(history.current, target);
    const cursor = redo.at(-1)?.after ?? undo.at(-1)?.before;
    return cursor === undefined ? undefined : inFull(cursor).offset;
  }

  get depth(): number {
    return this.engine.depth;
  }

  isOverridden(name: string): boolean {
    return isOverridden(this.buffer, name);
  }

  nest(kind: 'group' | 'silent'): Omit<OpenTransaction, 'run'> {
    const { engine } = this;
    engine.begin();
    if (kind === 'group') engine.announce('BeginUndoGroup', [], kind);
    return {
      commit(): void {
        if (kind === 'group') engine.announce('EndUndoGroup', [], kind);
        engine.commit(false);
      },
      rollBack: (): void => engine.rollBack(),
    };
  }

  dispose(): void {
    for (const cleanUp of this.cleanUps.splice(0).reverse()) this.guarded('A clean-up', cleanUp);
  }

  private untilUnload(stop: () => void): () => void {
    this.cleanUps.push(stop);
    return () => {
      this.cleanUps = this.cleanUps.filter((each) => each !== stop);
      stop();
    };
  }

  private guarded(what: string, run: () => void): void {
    try {
      run();
    } catch (thrown) {
      reportThrow(this.engine.notifier.hooks, `${what} of the plugin "${this.name}"`, thrown);
    }
  }
}
