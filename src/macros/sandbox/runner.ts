import type { createCodec } from './codec.js';
import type { Engine, Failure, Parcel, Serve } from './protocol.js';

// The little that is used of isolated-vm, which is optional and so may have no types either.
interface Releasable {
  release(): void;
}
interface Reference extends Releasable {
  applySync(receiver: undefined, args: unknown[], options?: object): unknown;
}
interface Script extends Releasable {
  runSync(context: Releasable, options: object): Reference;
}
interface Isolate {
  readonly isDisposed: boolean;
  compileScriptSync(code: string, origin: object): Script;
  createContextSync(): Releasable;
  dispose(): void;
}
export interface IsolatedVm {
  Isolate: new (options: { memoryLimit: number }) => Isolate;
  Callback: new (callback: (request: Parcel) => string) => object;
}

/** isolated-vm as an engine. */
export interface Runner extends Engine {
  prepare(memoryMb: number, reuseKey: number): void;
  run(request: string, timeoutMs?: number): string;
  /** Passes a request to the macro that is running. */
  ask(request: string, timeoutMs?: number): string;
  /** Ends the macro in a way that it cannot catch. */
  stop(): void;
}

/** Serves both the sandbox's process and `isolation: 'inline'`. Self-contained: see `scriptOf`. */
export function createRunner(
  ivm: IsolatedVm,
  guestScript: string,
  makeCodec: typeof createCodec,
  serve: Serve,
): Runner {
  const LEAST_MEMORY_MB = 8;
  /** V8 walks all used contexts to make one, and is slow to collect them. Dropping their isolate is quicker. */
  const CONTEXTS_PER_ISOLATE = 100;
  const { encode } = makeCodec({
    refer: () => undefined,
    resolve() {},
    count() {},
    refuse(what) {
      throw new TypeError(what);
    },
  });
  const open = (parcel: unknown): string => String(Array.isArray(parcel) ? parcel[0] : parcel);
  const callback = new ivm.Callback((request) => serve(open(request)));
  let machine: { isolate: Isolate; script: Script; memoryMb: number; contexts: number } | undefined;
  let ready: { isolate: Isolate; context: Releasable; entry: Reference } | undefined;
  /** The key of the next macro. */
  let key = 0;
  /** The context that is kept for further runs of one macro, and that macro's key. */
  let kept: { context: Releasable; key: number } | undefined;

  const failed = (failure: Failure): string => `e${encode(failure)}`;

  function stop(): void {
    if (machine && !machine.isolate.isDisposed) machine.isolate.dispose();
    machine = ready = kept = undefined;
  }

  function dropKept(): void {
    ready?.entry.release();
    kept?.context.release();
    ready = kept = undefined;
  }

  function prepare(memoryMb: number, reuseKey: number): void {
    key = reuseKey;
    if (kept && kept.key !== key) dropKept();
    const isWorn = !ready && !kept && machine?.contexts === CONTEXTS_PER_ISOLATE;
    if (machine?.memoryMb !== memoryMb || machine.isolate.isDisposed || isWorn) {
      stop();
      const isolate = new ivm.Isolate({ memoryLimit: Math.max(LEAST_MEMORY_MB, Math.ceil(memoryMb)) });
      machine = {
        isolate,
        script: isolate.compileScriptSync(guestScript, { filename: 'vipbuf' }),
        memoryMb,
        contexts: 0,
      };
    }
    if (ready) return;
    const { isolate, script } = machine;
    if (!kept) machine.contexts++;
    const context = kept?.context ?? isolate.createContextSync();
    const connect = script.runSync(context, { reference: true });
    const entry = connect.applySync(undefined, [callback], { result: { reference: true } }) as Reference;
    connect.release();
    ready = { isolate, context, entry };
  }

  function enter(request: string, timeoutMs: number = Infinity): string {
    const timeout = timeoutMs < 2 ** 31 ? Math.max(1, Math.ceil(timeoutMs)) : undefined;
    return open(ready?.entry.applySync(undefined, [request], { timeout, result: { copy: true } }));
  }

  /** For what the guest could not catch: a limit, or a rejected promise that nothing handled. */
  function escaped(thrown: unknown): string {
    if (!ready || ready.isolate.isDisposed) return failed({ code: 'MACRO_MEMORY', message: '' });
    const { message = thrown, stack = '' } = Object(thrown) as Partial<Error>;
    if (message === 'Script execution timed out.') return failed({ code: 'TIMEOUT', message: '' });
    return failed({ message: String(message), stack: String(stack) });
  }

  function locateSyntaxError(code: string): string | undefined {
    const head = /\bawait\b/.test(code) ? 'async function' : 'function';
    try {
      const origin = { filename: 'vipbuf-macro', lineOffset: -1 };
      ready?.isolate.compileScriptSync(`${head} macro() {\n${code}\n}`, origin).release();
    } catch (error) {
      const found = /^(.*) \[vipbuf-macro:(\d+):(\d+)\]$/s.exec((error as Error).message);
      if (found) return failed({ message: `SyntaxError: ${found[1]}`, line: +found[2], column: +found[3] });
    }
    return undefined;
  }

  function run(request: string, timeoutMs?: number): string {
    try {
      const refusedCode = enter(request, timeoutMs);
      const reply = (refusedCode && locateSyntaxError(refusedCode)) || enter('', timeoutMs);
      ready?.entry.release();
      kept = ready && key > 0 && reply[0] === 'r' ? { context: ready.context, key } : undefined;
      if (!kept) ready?.context.release();
      ready = undefined;
      return reply;
    } catch (thrown) {
      const reply = escaped(thrown);
      // It may still hold promise jobs of this macro.
      stop();
      return reply;
    }
  }

  function ask(request: string, timeoutMs?: number): string {
    try {
      return enter(request, timeoutMs);
    } catch (thrown) {
      return escaped(thrown);
    }
  }

  return { prepare, run, ask, stop };
}
