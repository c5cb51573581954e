// QuickJS for the sandbox's process. The build bundles this with the library into one script.
import load from '@jitl/quickjs-wasmfile-release-sync/emscripten-module';
import type { Engine } from '../protocol.js';
import { Machine } from './machine.js';
import type { Surroundings } from './machine.js';
import { Wasm } from './wasm.js';
import type { LoadLibrary } from './wasm.js';

const STACK_BYTES = 256 * 1024;

export function createEngine(
  wasm: Uint8Array,
  given: Pick<Surroundings, 'guestScript' | 'exchange' | 'die'>,
): Engine {
  const module = new Wasm.Module(wasm);
  const around = { ...given, load: load as unknown as LoadLibrary, module, stackBytes: STACK_BYTES };
  let ready: { machine: Machine; memoryMb: number } | undefined;
  return {
    async prepare(memoryMb) {
      if (ready?.memoryMb !== memoryMb) ready = { machine: await Machine.create(around, memoryMb), memoryMb };
    },
    run(request) {
      const machine = ready?.machine as Machine;
      ready = undefined;
      return machine.run(request);
    },
  };
}
