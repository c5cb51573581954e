import { TextBuffer, VipbufError } from '../../buffer/index.js';
import { createCodec } from './codec.js';
import type { Foreign } from './codec.js';
import { Batches, kindOf } from './handles.js';
import type { Meter } from './meter.js';

/** About what the host holds for one value in an array or an object, and for a handle. */
const VALUE_BYTES = 32;
const HANDLE_BYTES = 512;

/** A function cannot outlive its macro, so a result takes none. Printing a handle would show the host's insides. */
type Accepts = 'anything' | 'no functions' | 'data';

function digitsOf(number: number): number {
  let digits = 1;
  for (let bound = 10; number >= bound && digits < 9; bound *= 10) digits++;
  return digits;
}

export interface Handle {
  readonly kind: string;
  readonly target: object;
}

/** The host's side of the values that cross: it weighs them, and keeps those that cross by reference. */
export class Boundary implements Foreign {
  /** The bytes that the last decoded message takes. */
  weight: number = 0;
  /** The number of the newest handle. A call that is run again sets it back, and so gives out the same numbers. */
  lastId: number = 0;
  readonly handles = new Map<number, Handle>();
  private readonly references = new WeakMap<object, [string, number]>();
  private readonly codec = createCodec(this);
  private accepts: Accepts = 'anything';

  constructor(
    private readonly buffer: TextBuffer,
    private readonly meter: Meter,
    private readonly proxyOf: (id: number) => object,
  ) {
    this.references.set(buffer, ['buffer', 0]);
  }

  encode(letter: string, value: unknown): string {
    this.weight = 0;
    const message = letter + this.codec.encode(value);
    this.weigh(message.length);
    return message;
  }

  decode(message: string, accepts: Accepts = 'anything'): unknown {
    this.accepts = accepts;
    this.weight = 0;
    this.weigh(message.length);
    return this.codec.decode(message, 1);
  }

  /** Weighs a call of strings and whole numbers, just as `decode` would weigh its request. */
  weighPlainCall(index: number, args: unknown[]): number {
    // The letter and the list's head take four units, and each value two besides its digits and text.
    let weight = 4 + VALUE_BYTES + 2 + digitsOf(index);
    for (let at = 0; at < args.length; at++) {
      const value = args[at] as string | number;
      weight +=
        VALUE_BYTES +
        2 +
        (typeof value === 'string' ? digitsOf(value.length) + value.length : digitsOf(value));
    }
    this.weight = 0;
    this.weigh(weight);
    return weight;
  }

  /** For what the sandbox itself sends, which does not count against the macro. */
  encodeUnweighed(value: unknown): string {
    this.weight = -Infinity;
    return this.codec.encode(value);
  }

  count(values: number): void {
    this.weigh(values * VALUE_BYTES);
  }

  pause(): void {
    this.meter.spend(0);
  }

  refer(value: object): [string, number] | undefined {
    const known = this.references.get(value);
    if (known && this.isCurrent(known, value)) return known;
    // It is refused, and its rejection would end the process.
    if (value instanceof Promise) value.catch(() => {});
    if (value instanceof TextBuffer) this.refuse('Another buffer');
    const kind = kindOf(value);
    if (!kind) return undefined;
    this.meter.spend(HANDLE_BYTES);
    const id = ++this.lastId;
    if (kind === 'iterator') {
      const forget = (): void => {
        if (this.handles.delete(id)) this.meter.held -= HANDLE_BYTES;
      };
      this.handles.set(id, { kind, target: new Batches(value as Iterator<unknown>, forget) });
    } else {
      this.handles.set(id, { kind, target: value });
      this.references.set(value, [kind, id]);
    }
    return [kind, id];
  }

  resolve(kind: string, id: number): unknown {
    if (this.accepts === 'data') this.refuse('A handle');
    if (kind === 'buffer') return this.buffer;
    if (kind === 'function') {
      if (this.accepts !== 'anything') this.refuse('A function in the result');
      this.weigh(HANDLE_BYTES);
      const proxy = this.proxyOf(id);
      this.references.set(proxy, [kind, id]);
      return proxy;
    }
    const handle = this.handles.get(id);
    return handle && handle.kind !== 'iterator' ? handle.target : this.refuse('An unknown handle');
  }

  refuse(what: string): never {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `${what} cannot pass between a macro and its host. Use plain data.`,
    );
  }

  /** Lets go of all handles, and ends the iterators that the macro left unfinished. */
  close(report: (error: unknown) => void): void {
    for (const { target } of this.handles.values()) {
      try {
        if (target instanceof Batches) target.return();
      } catch (error) {
        report(error);
      }
    }
    this.handles.clear();
  }

  private isCurrent([kind, id]: [string, number], value: object): boolean {
    if (kind === 'buffer' || kind === 'function') return true;
    return id <= this.lastId && this.handles.get(id)?.target === value;
  }

  private weigh(bytes: number): void {
    this.weight += bytes;
    if (this.weight > this.meter.heaviest)
      throw this.meter.outOfMemory('A value passed to or from the macro');
  }
}
