// The program of the Web Worker. The build bundles this with the library into one script. It is the
// Asyncify build, because without shared memory that is the only way for a macro to wait for the page.
import load from '@jitl/quickjs-wasmfile-release-asyncify/emscripten-module';
import type { Frame } from '../protocol.js';
import { Machine } from '../quickjs/machine.js';
import type { Surroundings } from '../quickjs/machine.js';
import { Wasm } from '../quickjs/wasm.js';
import type { LoadLibrary } from '../quickjs/wasm.js';
import type { FromWorker, Rehearsal, ToWorker } from './messages.js';

const STACK_BYTES = 96 * 1024;

const scope = globalThis as unknown as {
  onmessage(event: { data: ToWorker }): void;
  postMessage(message: FromWorker): void;
};

let around: Surroundings;
let machine: Machine;
let resume: ((frame: Frame) => void) | undefined;

function exchange(kind: Frame['kind'], text: string): Promise<Frame> {
  scope.postMessage({ kind, text });
  return new Promise((resolve) => (resume = resolve));
}

/** The page ends the worker when it gets this. */
function die(reason: unknown): never {
  scope.postMessage({ kind: 'died', text: String(reason) });
  throw reason;
}

function rehearse({ regex, text, from, most }: Rehearsal): void {
  regex.lastIndex = from;
  for (let left = most, match; left > 0 && (match = regex.exec(text)); left--) {
    if (match[0] === '') regex.lastIndex += (text.codePointAt(regex.lastIndex) ?? 0) > 0xffff ? 2 : 1;
  }
}

async function perform(message: ToWorker): Promise<void> {
  if (message.kind === 'prepare') {
    const { setup, memoryMb } = message;
    if (setup) {
      const module = new Wasm.Module(Uint8Array.from(atob(setup.wasm), (byte) => byte.charCodeAt(0)));
      const { guestScript } = setup;
      around = {
        load: load as unknown as LoadLibrary,
        module,
        guestScript,
        stackBytes: STACK_BYTES,
        exchange,
        die,
      };
    }
    machine = await Machine.create(around, memoryMb);
    scope.postMessage({ kind: 'control', text: '' });
  } else if (message.kind === 'rehearse') {
    rehearse(message);
    scope.postMessage({ kind: 'control', text: '' });
  } else if (resume) {
    const waiting = resume;
    resume = undefined;
    waiting(message);
  } else scope.postMessage({ kind: 'reply', text: await machine.run(message.text) });
}

scope.onmessage = ({ data }) =>
  void perform(data).catch((error) => scope.postMessage({ kind: 'died', text: String(error) }));
