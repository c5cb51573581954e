// What makes a plain function a command or a query of a buffer.
import { ENGINE } from '../api/internals.js';
import type { Engine } from '../engine.js';
import { VipbufError } from '../errors.js';
import type { IsSingleEdit } from './single-edits.js';

export interface Host {
  readonly [ENGINE]: Engine;
}

export type Method = (this: Host, ...args: unknown[]) => unknown;

/** Errors that `PrintError` has had, and must not get again on their way out of a listener or a method. */
export const printed: WeakSet<VipbufError> = new WeakSet();

/** Hands misuse to `PrintError`, but only at the outermost call: inner ones must fail their callers. */
function fail(buffer: Host, error: unknown): undefined {
  const engine = buffer[ENGINE];
  const outermost =
    (engine.depth === 0 || engine.guard.blocked?.code === 'BUSY') && engine.frames.calls === 0;
  if (!outermost || !(error instanceof VipbufError) || printed.has(error)) throw error;
  printed.add(error);
  (buffer as Host & { PrintError(error: VipbufError): void }).PrintError(error);
  return undefined;
}

/** A macro cannot wait for an async function, so nothing else would handle its rejection, which ends a Node process. */
function watchPromise(engine: Engine, result: unknown): void {
  if (result instanceof Promise)
    result.catch((error) => engine.notifier.report('An async function that a macro called', error));
}

export function asCommand(name: string, run: Method, mayBeTyping: boolean = true): Method {
  return function (...args) {
    const engine = this[ENGINE];
    try {
      engine.begin();
    } catch (error) {
      return fail(this, error);
    }
    let result: unknown;
    engine.frames.enterCall();
    try {
      result = run.apply(this, args);
      if (engine.amenders.length > 0) engine.amend();
    } catch (error) {
      engine.frames.leaveCall();
      engine.rollBack();
      return fail(this, error);
    }
    engine.frames.leaveCall();
    if (result !== undefined && engine.budget) watchPromise(engine, result);
    engine.announce(name, args, result);
    engine.commit(mayBeTyping);
    return result;
  };
}

/** Like `asCommand`, but a call that makes a single edit opens no transaction, which is most of a keystroke's cost. */
export function asKeystroke(name: string, run: Method, isSingleEdit: IsSingleEdit): Method {
  const framed = asCommand(name, run);
  return function (...args) {
    const engine = this[ENGINE];
    const { cursor } = engine.document;
    if (!isSingleEdit(cursor, args[0]) || !engine.maySkipFrame()) return framed.apply(this, args);
    if (engine.frames.depth > 0) return run.apply(this, args);
    const before = cursor.save();
    try {
      run.apply(this, args);
    } catch (error) {
      engine.tellIdlers();
      return fail(this, error);
    }
    return engine.finishUnframed(before);
  };
}

/** For the engine's own queries, which call no plugin and so need not be counted as calls. */
export function asReporting(run: Method): Method {
  return function (...args) {
    try {
      return run.apply(this, args);
    } catch (error) {
      return fail(this, error);
    }
  };
}

export function asQuery(run: Method): Method {
  return function (...args) {
    const engine = this[ENGINE];
    const { frames } = engine;
    let result: unknown;
    frames.enterCall();
    try {
      if (!engine.guard.blocked) frames.rules.budget?.spend(0);
      result = run.apply(this, args);
    } catch (error) {
      frames.leaveCall();
      return fail(this, error);
    }
    frames.leaveCall();
    if (frames.rules.budget) watchPromise(engine, result);
    return result;
  };
}

/** The implementations of the engine, and of the standard plugin that first gave a name. */
export const builtIn: WeakSet<Method> = new WeakSet();

/** For overrides that hold only at times: gives the function that they now pass on to, if they do. */
export const bypasses: WeakMap<Method, (buffer: Host) => Method | undefined> = new WeakMap();

/** Whether calling `name` would now run anything but its built-in implementation. */
export function isOverridden(buffer: Host, name: string): boolean {
  let method: Method | undefined = (buffer as unknown as Record<string, Method>)[name];
  while (method && !builtIn.has(method)) method = bypasses.get(method)?.(buffer);
  return method === undefined;
}
