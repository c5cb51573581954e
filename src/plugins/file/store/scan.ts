// Counting in bytes, without decoding them. This is the loop that indexing a big file spends its time in.
import { attempt } from '../io.js';
import { SCAN_WASM } from './scan-wasm.js';

export interface Survey {
  readonly lineFeeds: number;
  readonly returns: number;
  readonly ascii: boolean;
  readonly checksum: number;
}

/** Each function takes at most `WINDOW_SIZE` bytes. */
export interface Scanner {
  /** A place to read files into, where scanning needs no copy. Any scanner's caller may overwrite it. */
  readonly window: Buffer;
  survey(bytes: Buffer): Survey;
  countCrlf(bytes: Buffer): number;
  /** The UTF-16 units that valid UTF-8 decodes to. */
  countUnits(bytes: Buffer): number;
}

/** Small enough to stay in the processor's cache between reading and counting. */
export const WINDOW_SIZE = 256 * 1024;

const SUM_FACTORS = [0x9e3779b1, 0x85ebca6b, 0xc2b2ae35, 0x27d4eb2f];
const SUMS_FACTORS = [0x165667b2, 0x7feb352e, 0x846ca68a, 0x2c1b3c6e];

function count(bytes: Buffer, weigh: (byte: number, at: number) => number): number {
  return bytes.reduce((total, byte, at) => total + weigh(byte, at), 0);
}

function checksumOf(bytes: Buffer): number {
  const padded = Buffer.concat([bytes], bytes.length - (bytes.length % 16) + 16);
  let checksum = 0;
  for (let lane = 0; lane < 4; lane++) {
    let sum = 0;
    let sums = 0;
    for (let at = 4 * lane; at < padded.length; at += 16) {
      sum = (sum + padded.readInt32LE(at)) | 0;
      sums = (sums + sum) | 0;
    }
    checksum = (checksum + Math.imul(sum, SUM_FACTORS[lane]) + Math.imul(sums, SUMS_FACTORS[lane])) | 0;
  }
  return checksum;
}

/** For a Node without WebAssembly, as under `--jitless`, or a processor without SIMD. */
export function plainScanner(): Scanner {
  return {
    window: Buffer.alloc(WINDOW_SIZE),
    survey: (bytes) => ({
      lineFeeds: count(bytes, (byte) => Number(byte === 0x0a)),
      returns: count(bytes, (byte) => Number(byte === 0x0d)),
      ascii: bytes.every((byte) => byte < 0x80),
      checksum: checksumOf(bytes),
    }),
    countCrlf: (bytes) => count(bytes, (byte, at) => Number(byte === 0x0d && bytes[at + 1] === 0x0a)),
    countUnits: (bytes) => count(bytes, (byte) => (byte >= 0xf0 ? 2 : Number(byte < 0x80 || byte >= 0xc0))),
  };
}

type Routine = (at: number, end: number) => number;

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => {
    exports: Record<'survey' | 'countCrlf' | 'countUnits', Routine> & { memory: { buffer: ArrayBuffer } };
  };
};

/** The module's memory holds its results, then the window, then copies. Routines read a little past each. */
const WINDOW_AT = 64;
const COPY_AT = WINDOW_AT + WINDOW_SIZE + 64;

export function simdScanner(): Scanner {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(SCAN_WASM, 'base64')));
  const { buffer } = exports.memory;
  const memory = Buffer.from(buffer);
  const run = (routine: Routine, bytes: Buffer): number => {
    const inPlace = bytes.buffer === buffer;
    if (!inPlace) memory.set(bytes, COPY_AT);
    const at = inPlace ? bytes.byteOffset : COPY_AT;
    return routine(at, at + bytes.length);
  };
  return {
    window: memory.subarray(WINDOW_AT, WINDOW_AT + WINDOW_SIZE),
    survey(bytes) {
      run(exports.survey, bytes);
      return {
        lineFeeds: memory.readInt32LE(0),
        returns: memory.readInt32LE(4),
        ascii: memory.readInt32LE(8) === 0,
        checksum: memory.readInt32LE(12),
      };
    },
    countCrlf: (bytes) => (bytes.length < 2 ? 0 : run(exports.countCrlf, bytes)),
    countUnits: (bytes) => run(exports.countUnits, bytes),
  };
}

let shared: Scanner | undefined;

export function scanner(): Scanner {
  return (shared ??= attempt(simdScanner) ?? plainScanner());
}
