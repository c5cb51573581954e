// A program may hold two copies of vipbuf, of any two versions. They meet only through the public API
// and the `Symbol.for` keys in this file, so those keys and what they hold must never change.

/** What a copy lends to the others, for work on its own buffers. src/entries/mark-standard.ts fills it in. */
export interface Copy {
  /** Its class of that name. */
  readonly SelectionSet: unknown;
  readonly standard: <Buffer extends object>(buffer: Buffer) => Buffer;
  /** Its standard plugins, by name. */
  readonly plugins: ReadonlyMap<string, object>;
}

const COPY = Symbol.for('vipbuf.copy');

/** The copy that a buffer or a standard plugin belongs to. */
export function copyOf(owned: object): Copy | undefined {
  return (owned as { [COPY]?: Copy } | undefined)?.[COPY];
}

/** Makes `instanceof` on a class also accept the instances of its namesake in another copy. */
export function shareClass(shared: { readonly prototype: object }, name: string): void {
  const brand = Symbol.for(`vipbuf.${name}`);
  Object.defineProperty(shared.prototype, brand, { value: true });
  Object.defineProperty(shared, Symbol.hasInstance, {
    value(this: object, value: unknown): boolean {
      if (typeof value !== 'object' || value === null) return false;
      // A subclass inherits this function, and must accept only its own instances.
      return this === shared ? brand in value : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}
