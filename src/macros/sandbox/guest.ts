import type { createCodec } from './codec.js';
import type { createConsole } from './guest-console.js';
import type { mapBlock } from './guest-lines.js';
import type { addLastMatch } from './last-match.js';
import type { CreateMirror, Mirror, NeverInlined } from './mirror/mirror.js';
import type { Lease } from './mirror/types.js';
import type { Compile, Connect, Failure, HandleShapes, Parcel, Serve } from './protocol.js';

type Callback = (...args: unknown[]) => unknown;

/**
 * Runs before each macro: builds `buffer`, `args` and `console`, and returns what answers the
 * host. The macro shares the context and can bend all of this, so no guarantee rests on it.
 * Self-contained: see `scriptOf`.
 */
export function guest(
  makeCodec: typeof createCodec,
  makeConsole: typeof createConsole,
  mapJoined: typeof mapBlock,
  provideLastMatch: typeof addLastMatch,
  shapes: HandleShapes,
  constants: Record<string, string>,
): Connect {
  // These hold memory that the isolate does not count, block the thread, or run code after the macro's end.
  for (const name of ['WebAssembly', 'SharedArrayBuffer', 'Atomics', 'FinalizationRegistry']) {
    Reflect.deleteProperty(globalThis, name);
  }
  Error.stackTraceLimit = 30;
  // In a context that is used again, the last run's data must not count against this one's memory.
  if ('args' in globalThis) {
    Object.assign(globalThis, { buffer: undefined, args: undefined });
    /^/.test('');
  }
  Object.assign(globalThis, { console: makeConsole((values) => ask(`p${encode(values)}`)) });

  const evaluate = eval;
  let send: Serve;
  /** As a list, or with line breaks between them. */
  let names: string | string[];
  let hasAllFunctions = false;
  let mirror: Mirror | undefined;
  /** The host is in the middle of a call while this is above 0, and the mirror may be out of date. */
  let waiting = 0;
  let compileAs: Compile = (body, isAsync) =>
    (isAsync ? (async () => {}).constructor : Function)(`${body}\n//# sourceURL=vipbuf-macro`) as Callback;
  let outcome: { value: unknown } | { thrown: unknown } | undefined;
  let shared: { id?: number; text?: unknown } = {};
  // It gets its prototype once it has its functions. Without one, V8 makes no new shape for each of them.
  const buffer = Object.create(null) as Record<string, Callback>;
  const functions: Callback[] = [];
  const handles = new Map<number, object>();
  const references = new Map<object, [string, number]>([[buffer, ['buffer', 0]]]);
  const prototypes = new Map<string, object>();
  const codes = new WeakMap<object, string | undefined>();
  const lastThrow = { token: 0, thrown: undefined as unknown };

  const { encode, encodeList, decode } = makeCodec({
    refer(value) {
      if (typeof value === 'function' && !references.has(value)) {
        references.set(value, ['function', functions.push(value as Callback) - 1]);
      }
      return references.get(value);
    },
    resolve(kind, id) {
      if (kind === 'buffer') return addAllFunctions();
      if (kind === 'function') return functions[id];
      return kind === 'iterator' ? iterate(id) : (handles.get(id) ?? createHandle(kind, id));
    },
    refuse(what) {
      throw errorOf({ code: 'INVALID_ARGUMENT', message: `${what} cannot leave a macro. Use plain data.` });
    },
    count() {},
  });

  function errorOf({ code, message }: Failure): Error {
    const error = Object.assign(new Error(message), code && { name: 'VipbufError', code });
    codes.set(error, code);
    return error;
  }

  function failureOf(thrown: unknown): Failure {
    try {
      if (!(thrown instanceof Error)) {
        return { message: typeof thrown === 'object' ? `${JSON.stringify(thrown)}` : String(thrown) };
      }
      const plain = codes.has(thrown) || thrown.name === 'Error';
      const message = plain ? `${thrown.message}` : `${thrown.name}: ${thrown.message}`;
      return { message, code: codes.get(thrown), stack: `${thrown.stack}` };
    } catch {
      return { message: 'The macro threw a value that cannot be shown.' };
    }
  }

  const requestOf = (index: number, args: unknown[]): string => `c${encodeList([index, ...args])}`;

  /**
   * V8 does not inline a call through a proxy. With the slow paths inlined, it takes tens of milliseconds
   * to optimise a macro's loop, and the loop runs slowly until then.
   */
  const neverInlined: NeverInlined = (work) => new Proxy(work, Object.create(null) as object);
  const callHost = neverInlined((index: number, args: unknown[]) => ask(requestOf(index, args)));

  function startMirror(script: string): void {
    mirror = (evaluate(script) as CreateMirror)(listOfNames(), requestOf, send, decode, neverInlined);
    // V8 cannot inline a call through a hash table. It gives a prototype a fixed shape once its keys are listed.
    for (const key in Object.create(buffer)) if (key) break;
  }

  /** Returns where the reply itself starts. */
  function takeLease(reply: string): number {
    if (reply[0] !== 'k') {
      mirror?.renew(undefined);
      return 0;
    }
    const from = reply.indexOf(';') + 1;
    const [lease, script] = decode(reply, from) as [Lease, string?];
    if (script) startMirror(script);
    mirror?.renew(lease);
    return from + +reply.slice(1, from - 1);
  }

  function callBuffer(index: number, args: unknown[]): unknown {
    if (mirror && waiting === 0) {
      const result = mirror.predict(index, args);
      if (result !== mirror.UNSURE) return result;
    }
    return callHost(index, args);
  }

  const listOfNames = (): string[] => (typeof names === 'string' ? names.split('\n') : names);

  function addFunction(name: string, index: number): void {
    buffer[name] = name === 'GetLineText' ? lineReader(index) : (...args) => callBuffer(index, args);
  }

  /** The commonest call has a short way of its own, which V8 optimises sooner. */
  function lineReader(index: number): Callback {
    const callInFull = neverInlined(callBuffer);
    return (...args) => {
      const line = args[0];
      // This leaves out -0, whose fate is for the host to decide.
      const isPlain = args.length === 1 && typeof line === 'number' && line > 0 && line === (line | 0);
      return (isPlain && waiting === 0 ? mirror?.lineText(line) : undefined) ?? callInFull(index, args);
    };
  }

  function addAllFunctions(): object {
    if (!hasAllFunctions) listOfNames().forEach(addFunction);
    hasAllFunctions = true;
    return buffer;
  }

  function ask(request: string): unknown {
    let reply: string;
    waiting++;
    try {
      reply = send(mirror ? mirror.wrap(request) : request);
    } finally {
      waiting--;
    }
    const start = takeLease(reply);
    const value = decode(reply, start + 1);
    if (reply[start] === 'r') return value;
    throw (value as Failure).token === lastThrow.token ? lastThrow.thrown : errorOf(value as Failure);
  }

  const call = (target: number, name: string, args: unknown[]): unknown =>
    ask(`h${encodeList([target, name, args])}`);

  function* iterate(id: number): Generator<unknown> {
    let done = false;
    try {
      while (!done) {
        let items: unknown[];
        [items, done] = call(id, 'next', []) as [unknown[], boolean];
        for (let at = 0; at < items.length; at++) yield items[at];
      }
    } finally {
      if (!done) call(id, 'return', []);
    }
  }

  function createHandle(kind: string, id: number): object {
    if (!prototypes.has(kind)) {
      const prototype: Record<string | symbol, unknown> = { [Symbol.toStringTag]: kind };
      const member = (name: string) =>
        function (this: object, ...args: unknown[]): unknown {
          return call(references.get(this)?.[1] ?? -1, name, args);
        };
      for (const name of shapes[kind].methods) prototype[name] = member(name);
      for (const name of shapes[kind].properties)
        Object.defineProperty(prototype, name, { get: member(name) });
      prototypes.set(kind, prototype);
    }
    const handle = Object.create(prototypes.get(kind) as object) as object;
    handles.set(id, handle);
    references.set(handle, [kind, id]);
    return handle;
  }

  /** Whether a function could see its argument at this index. */
  function reads(callback: Callback, index: number): boolean {
    const source = Function.prototype.toString.call(callback);
    const parameters = source.split(/\)|=>/, 1)[0];
    return (
      callback.length > index || /\.\.\.|=/.test(parameters) || /\barguments\b|\[native code]/.test(source)
    );
  }

  /** The whole text that a replacer gets may be huge, so it is fetched once, and only if it can be seen. */
  function shareText(callback: Callback, columns: unknown[][], textId: number): void {
    const column = columns.findLastIndex((values) => values[0] === undefined);
    if (column < 0 || !reads(callback, column)) return;
    if (shared.id !== textId) shared = { id: textId, text: ask(`t${encode([])}`) };
    columns[column].fill(shared.text);
  }

  function callMany(callback: Callback, count: number, columns: unknown[][], textId?: number): unknown[] {
    if (textId !== undefined) shareText(callback, columns, textId);
    const results: unknown[] = [];
    if (columns.length === 2) {
      // A line and its number, without the cost of spreading.
      const [first, second] = columns;
      for (let row = 0; row < count; row++) results.push(callback(first[row], second[row]));
      return results;
    }
    const args: unknown[] = [];
    for (let row = 0; row < count; row++) {
      for (let column = 0; column < columns.length; column++) args[column] = columns[column][row];
      results.push(callback(...args));
    }
    return results;
  }

  function answer(request: string): string {
    try {
      const [id, ...rest] = decode(request, 1) as [number, ...unknown[]];
      const callback = functions[id];
      if (request[0] === 'c') return `r${encode(callback(...(rest[0] as unknown[])))}`;
      if (request[0] === 'l') return `r${encode(mapJoined(callback, ...(rest as [string, number])))}`;
      return `r${encode(callMany(callback, ...(rest as [number, unknown[][], number?])))}`;
    } catch (thrown) {
      lastThrow.thrown = thrown;
      return `e${encode({ ...failureOf(thrown), token: ++lastThrow.token })}`;
    }
  }

  function compile(code: string): Callback {
    try {
      return compileAs(code, false);
    } catch {
      return compileAs(code, true);
    }
  }

  /** Returns the code if it does not compile, since only the runner can learn where the error is. */
  function start(request: string): string {
    const [code, args, allowed, called, readsLastMatch] = decode(request, 1) as [
      string,
      unknown,
      typeof names,
      [string, number][] | undefined,
      boolean,
    ];
    if (readsLastMatch) provideLastMatch();
    names = allowed;
    if (called) for (const [name, index] of called) addFunction(name, index);
    else addAllFunctions();
    Object.setPrototypeOf(buffer, Object.prototype);
    Object.assign(globalThis, constants, { buffer, args });
    let macro: Callback;
    try {
      macro = compile(code);
    } catch (thrown) {
      outcome = { thrown };
      return code;
    }
    try {
      const value = macro();
      if (!(value instanceof Promise)) outcome = { value };
      else {
        value.then(
          (value: unknown) => (outcome = { value }),
          (thrown: unknown) => (outcome = { thrown }),
        );
      }
    } catch (thrown) {
      outcome = { thrown };
    }
    return '';
  }

  /** Asked for once the macro's promises have run as far as they can. */
  function finish(): string {
    if (!outcome) {
      const message =
        'The macro waits for a promise that can never settle: it has no timers and no I/O. Raising timeoutMs would not help.';
      return `e${encode({ code: 'TIMEOUT', message })}`;
    }
    try {
      if ('thrown' in outcome) throw outcome.thrown;
      return `r${encode(outcome.value)}`;
    } catch (thrown) {
      return `e${encode(failureOf(thrown))}`;
    }
  }

  function respond(request: string): string {
    if (request[0] === 'm') return start(request);
    const isLast = request === '';
    if (!isLast) {
      mirror?.renew(undefined);
      waiting--;
    }
    try {
      const reply = isLast ? finish() : answer(request);
      mirror?.flush();
      return reply;
    } finally {
      waiting++;
    }
  }

  const SHORTEST_WRAPPED = 512;
  const parcelOf = (message: string): Parcel => (message.length < SHORTEST_WRAPPED ? message : [message]);
  return (sendToHost, compileInEngine) => {
    send = (request) => sendToHost(parcelOf(request));
    compileAs = compileInEngine ?? compileAs;
    return (request) => parcelOf(respond(request));
  };
}
