import type { Frame, FrameKind } from '../protocol.js';
import { scriptOf } from '../source.js';
import { bridge } from './bridge.js';
import { guestIntl, INTL_METHODS, serveIntl } from './intl.js';
import { trackRejections } from './rejections.js';
import { Wasm } from './wasm.js';
import type { Asyncify, Library, LoadLibrary, Memory, Table } from './wasm.js';

const PAGE = 65_536;
const MEGABYTE = 2 ** 20;
/** The library's stack and data, and a context with nothing in it. */
const OWN_BYTES = 7 * MEGABYTE;
const LEAST_BYTES = 16 * MEGABYTE;
const MOST_BYTES = 2048 * MEGABYTE;
const GROW_TRIES = 3;
const COMPILE_ONLY = 32;
const LONE_SURROGATE = /\p{Cs}/u;

/** What a machine needs from the process or worker that it runs in. */
export interface Surroundings {
  readonly load: LoadLibrary;
  readonly module: object;
  readonly guestScript: string;
  /** The stack that scripts may use. It must run out before the runtime's own, of which QuickJS knows nothing. */
  readonly stackBytes: number;
  /** Sends a frame and gives the host's next. Only the Asyncify build can wait for a promise. */
  exchange(kind: FrameKind, text: string): Frame | Promise<Frame>;
  /** Ends the process or worker, since the macro cannot go on. */
  die(reason: unknown): never;
}

/** An instance of QuickJS for one macro. Nothing in it is freed: it goes as a whole. */
export class Machine {
  private library!: Library;
  private firstUnhandled!: () => number | undefined;
  private runtime: number = 0;
  private context: number = 0;
  private entry: number = 0;
  /** Room for two pointers. */
  private cells: number = 0;
  /** The host's requests that the macro has not answered yet. */
  private unanswered: number = 0;
  private isOutOfMemory: boolean = false;
  private isWaiting: boolean = false;

  private constructor(private readonly around: Surroundings) {}

  static async create(around: Surroundings, memoryMb: number): Promise<Machine> {
    const machine = new Machine(around);
    let table!: Table;
    machine.library = await around.load({
      wasmMemory: machine.createMemory(memoryMb),
      instantiateWasm(imports: object, done: (instance: object) => void) {
        const instance = new Wasm.Instance(around.module, imports);
        // The build adds this export.
        table = instance.exports.table as Table;
        done(instance);
      },
      printErr() {},
    });
    machine.setUp(table);
    return machine;
  }

  /** Runs a macro, and returns its last reply. */
  async run(request: string): Promise<string> {
    try {
      await this.enter(request);
      await this.call('QTS_ExecutePendingJob', this.runtime, -1, this.cells);
      const reply = await this.enter('', this.firstUnhandled());
      // Otherwise the two sides no longer agree on whose turn it is.
      if (this.unanswered > 0) this.around.die('A function of the macro failed without an answer.');
      return reply;
    } catch (error) {
      this.checkMemory();
      return this.around.die(error);
    }
  }

  /** QuickJS's own limit misses much of what it allocates, and a macro can catch its error. This one it cannot. */
  private createMemory(memoryMb: number): Memory {
    const bytes = Math.min(Math.max(LEAST_BYTES, OWN_BYTES + memoryMb * MEGABYTE), MOST_BYTES);
    const memory = new Wasm.Memory({ initial: LEAST_BYTES / PAGE, maximum: Math.ceil(bytes / PAGE) });
    const grow = memory.grow.bind(memory);
    let refusals = 0;
    memory.grow = (pages) => {
      try {
        const before = grow(pages);
        refusals = 0;
        return before;
      } catch (error) {
        // The library asks for more than it needs, and then twice for less.
        this.isOutOfMemory = ++refusals >= GROW_TRIES;
        this.checkMemory();
        throw error;
      }
    };
    return memory;
  }

  private checkMemory(): void {
    if (this.isOutOfMemory) this.around.die('Out of memory.');
  }

  private setUp(table: Table): void {
    const { library, around } = this;
    library.callbacks = {
      callFunction: (asyncify, _context, _self, _count, args) => this.onCall(asyncify, args),
      shouldInterrupt: () => (this.checkMemory(), 0),
      freeHostRef() {},
    };
    this.cells = library._malloc(8);
    this.runtime = library._QTS_NewRuntime();
    library._QTS_RuntimeSetMaxStackSize(this.runtime, around.stackBytes);
    this.firstUnhandled = trackRejections(library, table, this.runtime);
    this.context = library._QTS_NewContext(this.runtime, 0);
    const native = library._QTS_NewFunction(this.context, this.copyIn('native')[0], 1, 0, 1);
    const parts = [around.guestScript, scriptOf(guestIntl, INTL_METHODS)];
    const connect = this.evaluate(
      `(native) => (${scriptOf((main) => main, bridge)})(native, ${parts})`,
      'vipbuf',
    );
    this.entry = this.checked(library._QTS_Call(...this.callOf(this.checked(connect), native)));
  }

  private async enter(request: string, rejection?: number): Promise<string> {
    const argument = this.pack('q', request);
    const result = await this.call(
      'QTS_Call',
      ...this.callOf(this.entry, argument, ...(rejection ? [rejection] : [])),
    );
    this.library._QTS_FreeValuePointer(this.context, argument);
    return this.unpack(this.checked(result))[1];
  }

  private async call(name: string, ...args: number[]): Promise<number> {
    const types = args.map(() => 'number');
    const result = await this.library.cwrap(name, 'number', types, { async: true })(...args);
    this.checkMemory();
    return result;
  }

  private callOf(callee: number, ...args: number[]): number[] {
    new Uint32Array(this.library.HEAPU8.buffer, this.cells, 2).set(args);
    return [this.context, callee, this.library._QTS_GetUndefined(), args.length, this.cells];
  }

  private onCall(asyncify: Asyncify | undefined, args: number): number {
    // Asyncify makes the same call again to deliver what it waited for.
    if (this.isWaiting) {
      this.isWaiting = false;
      return (asyncify as Asyncify).handleSleep(() => {});
    }
    this.checkMemory();
    const [kind, text] = this.unpack(this.library._QTS_ArgvGetJSValueConstPointer(args, 0));
    if (kind === 'i') return this.pack('r', serveIntl(text));
    if (kind === 'f' || kind === 'a') return this.compile(text, kind === 'a' ? 'async ' : '');
    // A macro must not pass itself off as finished.
    if (kind === 'r' && --this.unanswered < 0) this.around.die('The macro answered out of turn.');
    const next = this.around.exchange(kind === 'r' ? 'reply' : 'request', text);
    if (!(next instanceof Promise)) return this.accept(next);
    this.isWaiting = true;
    return (asyncify as Asyncify).handleSleep((wake) => void next.then((frame) => wake(this.accept(frame))));
  }

  private accept({ kind, text }: Frame): number {
    if (kind === 'request') this.unanswered++;
    return this.pack(kind === 'request' ? 'q' : 'r', text);
  }

  /** Code that closes its own function cannot be both a declaration's body and a method's, so none of it runs. */
  private compile(body: string, modifier: string): number {
    const { library, context } = this;
    const rest = `anonymous(\n) {\n${body}\n}`;
    const declared = this.evaluate(`${modifier}function ${rest}`, 'vipbuf-macro', COMPILE_ONLY);
    const error = library._QTS_ResolveException(context, declared);
    return error
      ? library._QTS_Throw(context, error)
      : this.evaluate(`({ ${modifier}${rest} })`, 'vipbuf-macro');
  }

  private evaluate(code: string, file: string, flags: number = 0): number {
    const [pointer, length] = this.copyIn(code);
    const result = this.library._QTS_Eval(this.context, pointer, length, this.copyIn(file)[0], 0, flags);
    this.library._free(pointer);
    return result;
  }

  private checked(value: number): number {
    const { library, context } = this;
    const error = library._QTS_ResolveException(context, value);
    if (error) throw new Error(library.UTF8ToString(library._QTS_GetString(context, error)));
    return value;
  }

  /** Copies text to the library's memory as a C string. A lone surrogate takes three bytes, which QuickJS reads back. */
  private copyIn(text: string): [pointer: number, length: number] {
    const parts = LONE_SURROGATE.test(text) ? text.split(/(\p{Cs})/u) : [text];
    const encoded = parts.map((part, at) => {
      const unit = part.charCodeAt(0);
      return at % 2 ? [0xed, 0x80 | ((unit >> 6) & 63), 0x80 | (unit & 63)] : new TextEncoder().encode(part);
    });
    const length = encoded.reduce((sum, bytes) => sum + bytes.length, 0);
    const pointer = this.library._malloc(length + 1) || this.around.die('Out of memory.');
    let at = pointer;
    for (const bytes of [...encoded, [0]]) {
      this.library.HEAPU8.set(bytes, at);
      at += bytes.length;
    }
    return [pointer, length];
  }

  private pack(kind: string, text: string): number {
    const [pointer] = this.copyIn(
      text.includes('\0') ? `${kind}j${JSON.stringify(text)}` : `${kind} ${text}`,
    );
    const value = this.library._QTS_NewString(this.context, pointer);
    this.library._free(pointer);
    this.checkMemory();
    return value;
  }

  private unpack(value: number): [kind: string, text: string] {
    const { library, context } = this;
    const pointer = library._QTS_GetString(context, value) || this.around.die('Out of memory.');
    const { HEAPU8 } = library;
    const message = new TextDecoder().decode(HEAPU8.subarray(pointer, HEAPU8.indexOf(0, pointer)));
    library._QTS_FreeCString(context, pointer);
    return [message[0], message[1] === ' ' ? message.slice(2) : String(JSON.parse(message.slice(2)))];
  }
}
