import { SyncBailHook, SyncHook } from 'tapable';
import type { Position, SelectionBoundaries } from './api/coordinates.js';
import type { BeforeChangeEvent, ChangeEvent } from './change/change-event.js';
import { check } from './check.js';
import { messageOf, VipbufError } from './errors.js';

/** Reports where the cursor and the selection are now. */
export interface SelectionEvent {
  /** The modification position. */
  readonly position: Position;
  /** The selection's boundaries, if there is one. */
  readonly selection: SelectionBoundaries | undefined;
  /** The tag of the `Transact` that moved it, if any. */
  readonly tag?: unknown;
}

/** Reports a command that succeeded. Commands that another command calls are not reported. */
export interface CommandEvent {
  /** Its name on the buffer. */
  readonly name: string;
  /** What it was called with. */
  readonly args: readonly unknown[];
  /**
   * What the command returned. An `UndoGroup` or a `Do` is reported between a `BeginUndoGroup` and an
   * `EndUndoGroup`. For those two, this is `'group'` around an `UndoGroup` and `'macro'` around a `Do`.
   */
  readonly result: unknown;
}

/** Which layers had ranges added or removed. */
export interface RangesEvent {
  /** Their names, each once. */
  readonly layers: readonly string[];
}

/**
 * The events of every buffer. They are tapable hooks, so listen with `hooks.afterChange.tap(name, listener)`.
 */
export interface BufferHooks {
  /**
   * Fires before the text changes. Return `false` to veto the whole command. A listener cannot change the
   * buffer.
   */
  readonly beforeChange: SyncBailHook<[event: BeforeChangeEvent], boolean | void>;
  /** Fires once after each outermost command, undo group or macro that changed the text. */
  readonly afterChange: SyncHook<[event: ChangeEvent]>;
  /** Fires after the cursor or the selection has changed. */
  readonly selectionChange: SyncHook<[event: SelectionEvent]>;
  /**
   * Fires after each outermost command that succeeded. It skips outside edits, commands under `record: false`
   * and the commands that add or remove ranges. To follow every change of the text, use `afterChange`.
   */
  readonly command: SyncHook<[event: CommandEvent]>;
  /**
   * Fires when a listener or background work fails. If this hook has no listener, the error goes to
   * `console.error`.
   */
  readonly error: SyncHook<[error: VipbufError]>;
  /** Fires after `Reset`. */
  readonly reset: SyncHook<[]>;
  /**
   * Fires once after each outermost command that added or removed ranges. It does not fire for ranges that
   * only moved with the text.
   */
  readonly rangesChange: SyncHook<[event: RangesEvent]>;
}

export function createHooks(): BufferHooks {
  return {
    beforeChange: new SyncBailHook(['event']),
    afterChange: new SyncHook(['event']),
    selectionChange: new SyncHook(['event']),
    command: new SyncHook(['event']),
    error: new SyncHook(['error']),
    reset: new SyncHook([]),
    // A program's hook may take the names from here on, so the engine keeps its own reference to each.
    rangesChange: new SyncHook(['event']),
  };
}

/** The fields of a tapable hook that running and removing taps needs. */
export interface HookInternals {
  taps: { name: string; fn: (...args: unknown[]) => unknown }[];
  interceptors: { call?: (...args: unknown[]) => void; tap?: (tap: unknown) => void }[];
  _resetCompilation(): void;
}

export type Attached = HookInternals['taps'][number] | HookInternals['interceptors'][number];

/** Removes taps and interceptors, for which tapable has no call, and says whether there were any. */
export function detach(hook: HookInternals, unwanted: (each: Attached) => boolean): boolean {
  const count = hook.taps.length + hook.interceptors.length;
  hook.taps = hook.taps.filter((each) => !unwanted(each));
  hook.interceptors = hook.interceptors.filter((each) => !unwanted(each));
  hook._resetCompilation();
  return hook.taps.length + hook.interceptors.length < count;
}

/**
 * Removes a listener from a hook. Pass the listener, or the name that it was tapped under. Returns whether
 * there was one. If the hook is firing at that moment, the listener still gets that event.
 */
export function removeTap(
  hook: { isUsed(): boolean },
  tap: string | ((...args: never[]) => unknown),
): boolean {
  const internals = hook as unknown as HookInternals;
  if (!Array.isArray(internals?.taps)) check.fail('The hook', 'one of buffer.hooks', hook);
  if (typeof tap !== 'string' && typeof tap !== 'function')
    check.fail('The tap', 'a listener or a name', tap);
  return detach(internals, (each) => 'fn' in each && (each.fn === tap || each.name === tap));
}

export function reportError(hooks: BufferHooks, error: VipbufError): void {
  if (hooks.error.isUsed()) callHook(hooks, hooks.error, [error]);
  else console.error(error);
}

export function reportThrow(hooks: BufferHooks, who: string, thrown: unknown): void {
  const code = thrown instanceof VipbufError ? thrown.code : 'PLUGIN';
  reportError(hooks, new VipbufError(code, `${who} threw: ${messageOf(thrown)}`, { cause: thrown }));
}

/**
 * Runs a hook's taps in order, until one gives an answer that `stops`, and returns that answer.
 * `hook.call` would let one listener's error stop the rest, and it needs `new Function`, which a
 * strict content security policy forbids.
 */
export function callHook(
  hooks: BufferHooks,
  hook: object,
  args: readonly unknown[],
  stops?: (answer: unknown) => boolean,
): unknown {
  const { taps, interceptors } = hook as HookInternals;
  // A listener may add a tap, which tapable does in place.
  const steps =
    interceptors.length > 0 ? intercepted(hook as HookInternals) : taps.length > 1 ? taps.slice() : taps;
  for (let at = 0, count = steps.length; at < count; at++) {
    const { name, fn } = steps[at];
    try {
      const answer = args.length === 1 ? fn(args[0]) : fn(...args);
      if (answer === undefined) continue;
      if (stops?.(answer)) return answer;
      if (answer instanceof Promise) answer.catch((thrown) => listenerFailed(hooks, hook, name, thrown));
    } catch (thrown) {
      listenerFailed(hooks, hook, name, thrown);
    }
  }
  return undefined;
}

function listenerFailed(hooks: BufferHooks, hook: object, name: string, thrown: unknown): void {
  if (hook === hooks.error) console.error(thrown);
  else reportThrow(hooks, `The listener "${name}"`, thrown);
}

function intercepted({ taps, interceptors }: HookInternals): HookInternals['taps'] {
  const announce = (...args: unknown[]): void => interceptors.forEach((each) => each.call?.(...args));
  const watched = taps.map((tap) => ({
    name: tap.name,
    fn: (...args: unknown[]): unknown => {
      interceptors.forEach((each) => each.tap?.(tap));
      return tap.fn(...args);
    },
  }));
  return [{ name: 'interceptor', fn: announce }, ...watched];
}
