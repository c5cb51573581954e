// The build puts a CommonJS module in place of this one, which loads the same file in a way that a
// bundler can follow. So this version runs only where the source is run unbuilt, as in the tests.

/** A script that holds QuickJS's JavaScript and ours, and QuickJS's WebAssembly in base 64. */
export interface Payload {
  readonly script: string;
  readonly wasm: string;
}

/** QuickJS for the sandbox's process. It is 700 KB, so it is read only when it is needed. */
export function loadPayload(): Payload {
  const load = process.getBuiltinModule('node:module').createRequire(import.meta.url);
  return load('../../../../dist/quickjs-process.cjs') as Payload;
}
