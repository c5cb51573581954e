// Rules out the files that lack an ASCII literal, at the cost of little more than reading them. Valid UTF-8 with
// no zero byte is not UTF-16, and whatever code page it may declare, ASCII in its text is ASCII in its bytes.
import { isUtf8 } from 'node:buffer';
import { attempt, close, io, readAt } from './io.js';
import { findSetupFor, scanner, WINDOW_SIZE } from './store/scan.js';

/** It may start an ISO 2022 sequence, and the user is told of such files. */
const ESC = 0x1b;

/** What is known of each file. The front thread marks those that it takes, and the back thread stops there. */
const [UNSEEN, TAKEN, LACKS, UNSURE] = [0, 1, 2, 3];

/** No file has been read when the thread starts, so this says which bytes of a needle are likely to be rare. */
const USUAL_TEXT = Buffer.from('    eeeetttaaaooiinnrrssllccddppuummhhffg\t.,;()_=');

/** `lacks` once more, for the other thread. */
const FROM_THE_BACK = `
  const { closeSync, constants, openSync, readSync } = process.getBuiltinModule('node:fs');
  const { isUtf8 } = process.getBuiltinModule('node:buffer');
  const { parentPort, workerData } = process.getBuiltinModule('node:worker_threads');
  const { code, memory, bytesAt, needleAt, needleSize } = workerData;
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(code, 'base64')));
  new Uint8Array(exports.memory.buffer).set(memory);
  const window = Buffer.from(exports.memory.buffer, bytesAt, ${WINDOW_SIZE});
  function lacks(path) {
    const fd = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    let size = 0;
    try {
      for (let count; (count = readSync(fd, window, size, window.length - size, size)) > 0; ) size += count;
    } finally {
      closeSync(fd);
    }
    if (size === window.length || exports.find(bytesAt, bytesAt + size, needleAt, needleSize) >= 0) return false;
    const bytes = window.subarray(0, size);
    return !bytes.includes(0) && !bytes.includes(${ESC}) && isUtf8(bytes);
  }
  parentPort.on('message', ({ joined, states }) => {
    const paths = joined.split('\\0');
    for (let at = paths.length - 1; at >= 0 && Atomics.load(states, at) === ${UNSEEN}; at--) {
      try {
        Atomics.store(states, at, lacks(paths[at]) ? ${LACKS} : ${UNSURE});
      } catch {}
    }
  });`;

function lacks(path: string, needle: Buffer): boolean {
  const scan = scanner();
  const fd = io.open(path, 'read');
  try {
    const bytes = readAt(fd, scan.window, 0);
    if (bytes.length === WINDOW_SIZE || scan.find(bytes, needle, 0) >= 0) return false;
    return !bytes.includes(0) && !bytes.includes(ESC) && isUtf8(bytes);
  } finally {
    close(fd);
  }
}

/** Goes through a list of regular files from the front. Another thread may come to meet it, and is never waited for. */
export class Skimmer {
  private thread: ReturnType<typeof io.startThread> | undefined;
  private paths: readonly string[] = [];
  private states: Uint8Array = new Uint8Array(0);

  constructor(private readonly needle: Buffer) {}

  /** Starting takes as long as skimming a few thousand files. */
  startThread(): void {
    const setup = { ...findSetupFor(this.needle, USUAL_TEXT), needleSize: this.needle.length };
    this.thread ??= attempt(() => io.startThread(FROM_THE_BACK, setup));
  }

  begin(paths: readonly string[]): void {
    this.end();
    this.paths = paths;
    this.states = new Uint8Array(new (this.thread ? SharedArrayBuffer : ArrayBuffer)(paths.length));
    this.thread?.postMessage({ joined: paths.join('\0'), states: this.states });
  }

  /** True only if the file at this index of the list is valid UTF-8 text without the literal. */
  lacksAt(index: number): boolean {
    const state = Atomics.exchange(this.states, index, TAKEN);
    if (state !== UNSEEN) return state === LACKS;
    try {
      return lacks(this.paths[index], this.needle);
    } catch {
      return false;
    }
  }

  /** Stops the other thread's work on the list. */
  end(): void {
    this.states.fill(TAKEN);
  }
}
