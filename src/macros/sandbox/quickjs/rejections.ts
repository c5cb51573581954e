// QuickJS can report a rejected promise that nothing handles, but the library does not export the call
// that turns this on. Without it, a macro whose `async` function failed would pass as a success.
// So the hook is written straight into the runtime's C structure.
import { Wasm } from './wasm.js';
import type { Library, Table } from './wasm.js';

/** Enough of `JSRuntime` to hold its hooks. */
const RUNTIME_WORDS = 128;
/** `host_promise_rejection_tracker` comes after `interrupt_handler` and `interrupt_opaque`. */
const WORDS_AFTER_INTERRUPT_HANDLER = 2;

// A table takes only WebAssembly functions, and importing one and exporting it again makes one.
const ADAPTER = [
  [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  [1, 9, 1, 0x60, 5, 0x7f, 0x7e, 0x7e, 0x7f, 0x7f, 0], // (type (func (param i32 i64 i64 i32 i32)))
  [2, 7, 1, 1, 0x66, 1, 0x66, 0, 0], // (import "f" "f" (func))
  [7, 5, 1, 1, 0x66, 0, 0], // (export "f" (func 0))
].flat();

let adapter: object | undefined;

/**
 * Turns on the runtime's interrupt handler, which shows where its hooks lie, and the hook beside it.
 * Returns what gives a pointer to the reason of the first rejection that is still not handled.
 */
export function trackRejections(library: Library, table: Table, runtime: number): () => number | undefined {
  const unhandled = new Map<bigint, { promise: number; reason: number }>();
  const cell = library._malloc(8);

  function track(context: number, promise: bigint, reason: bigint, isHandled: number): void {
    const keep = (value: bigint): number => {
      new DataView(library.HEAPU8.buffer).setBigInt64(cell, value, true);
      return library._QTS_DupValuePointer(context, cell);
    };
    // The promise is kept too, or another could take its address.
    if (!isHandled) return void unhandled.set(promise, { promise: keep(promise), reason: keep(reason) });
    for (const pointer of Object.values(unhandled.get(promise) ?? {}))
      library._QTS_FreeValuePointer(context, pointer);
    unhandled.delete(promise);
  }

  adapter ??= new Wasm.Module(new Uint8Array(ADAPTER));
  const slot = table.grow(1);
  table.set(slot, new Wasm.Instance(adapter, { f: { f: track } }).exports.f);

  const words = new Uint32Array(library.HEAPU8.buffer, runtime, RUNTIME_WORDS);
  const before = words.slice();
  library._QTS_RuntimeEnableInterruptHandler(runtime);
  const handler = words.findIndex((word, at) => word !== before[at]);
  if (handler < 0) throw new Error("QuickJS's hooks have moved.");
  words[handler + WORDS_AFTER_INTERRUPT_HANDLER] = slot;
  return () => unhandled.values().next().value?.reason;
}
