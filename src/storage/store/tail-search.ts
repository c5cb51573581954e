// A long search reads a file from the front. Meanwhile another thread looks for its literal from the back,
// without indexing any lines. If the two meet and that thread has found none, the search is over.
import { attempt, io } from '../io.js';
import { findSetupFor } from './scan.js';

/** The thread takes stripes from the last to the first, and reads each forwards, as a disk prefers. */
export const STRIPE_SIZE: number = 8 * 2 ** 20;
const READ_SIZE = 256 * 1024;
/** The thread gets this many more stripes each time that it is asked, so it stops soon after the search does. */
const STRIPES_A_TURN = 16;
const IDLE_MS = 1000;

/** The shared cells: the first stripe from which on there is no needle, and the first that may be read. */
const [CLEAR, FIRST] = [0, 1];

const SEARCHER = `
  const { readSync } = process.getBuiltinModule('node:fs');
  const { fd, size, cells, needleSize, setup } = process.getBuiltinModule('node:worker_threads').workerData;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(setup.code, 'base64')));
  const memory = new Uint8Array(exports.memory.buffer);
  memory.set(setup.memory);
  function isClear(from, to) {
    for (let at = from; at < to; at += ${READ_SIZE}) {
      const length = Math.min(${READ_SIZE} + needleSize - 1, size - at);
      if (readSync(fd, memory, setup.bytesAt, length, at) !== length) return false;
      if (exports.find(setup.bytesAt, setup.bytesAt + length, setup.needleAt, needleSize) >= 0) return false;
    }
    return true;
  }
  function mayRead(stripe) {
    for (let first; (first = Atomics.load(cells, ${FIRST})) > stripe; )
      if (Atomics.wait(cells, ${FIRST}, first, ${IDLE_MS}) === 'timed-out') return false;
    return true;
  }
  for (let stripe = cells[${CLEAR}] - 1; mayRead(stripe); stripe--) {
    if (!isClear(stripe * ${STRIPE_SIZE}, Math.min(size, (stripe + 1) * ${STRIPE_SIZE}))) break;
    Atomics.store(cells, ${CLEAR}, stripe);
  }`;

/** If its thread fails or cannot start, it simply never knows anything. */
export class TailSearch {
  private readonly cells = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT));

  /** `sample` is some of the file, to learn which bytes of the needle are rare. */
  constructor(
    readonly fd: number,
    size: number,
    readonly needle: Buffer,
    sample: Buffer,
  ) {
    const cells = this.cells.fill(Math.ceil(size / STRIPE_SIZE));
    const setup = findSetupFor(needle, sample);
    attempt(() => io.startThread(SEARCHER, { fd, size, cells, needleSize: needle.length, setup }));
  }

  /** Whether it is known by now that no needle starts at or after this byte. Asking keeps the thread going. */
  isClearFrom(start: number): boolean {
    const { cells } = this;
    const stripe = Math.floor(start / STRIPE_SIZE);
    const clear = Atomics.load(cells, CLEAR);
    Atomics.store(cells, FIRST, Math.max(stripe, clear - STRIPES_A_TURN));
    Atomics.notify(cells, FIRST);
    return clear <= stripe;
  }
}
