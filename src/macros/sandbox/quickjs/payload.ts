import { loadPacked } from '../packed.js';

/** A script that holds QuickJS's JavaScript and ours, and QuickJS's WebAssembly in base 64. */
export interface Payload {
  readonly script: string;
  readonly wasm: string;
}

/** QuickJS for the sandbox's process. It is 700 KB, so it is read only when it is needed. */
export function loadPayload(): Payload {
  return loadPacked('quickjs') as Payload;
}
