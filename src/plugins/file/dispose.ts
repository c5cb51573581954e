/** The type of `Symbol.dispose`, or `never` in a program whose `lib` does not have it. */
type DisposeKey = SymbolConstructor extends { readonly dispose: infer Key extends symbol } ? Key : never;

/** What a `using` declaration closes at the end of its block. */
export type Disposes = { [Key in DisposeKey]: () => void };

export function disposeWith<T extends object>(target: T, close: (this: T) => void): void {
  Object.defineProperty(target, Symbol.dispose, { value: close, writable: true, configurable: true });
}
