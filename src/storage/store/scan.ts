// Counting, finding and replacing in bytes, without decoding them. Work on a big file spends its time here.
import { attempt } from '../io.js';
import { SCAN_WASM } from './scan-wasm.js';

export interface Survey {
  readonly lineFeeds: number;
  readonly returns: number;
  readonly ascii: boolean;
  readonly checksum: number;
}

/** Each function takes at most `WINDOW_SIZE` bytes, and needles of 1 to `MAX_NEEDLE_SIZE` that never change. */
export interface Scanner {
  /** A place to read files into, where scanning needs no copy. Any scanner's caller may overwrite it. */
  readonly window: Buffer;
  /** Another such place, which only `ReadAhead` writes. */
  readonly block: Buffer;
  /** Takes a range, since making a Buffer for each chunk of a file shows. */
  survey(bytes: Buffer, from?: number, to?: number): Survey;
  countCrlf(bytes: Buffer): number;
  /** The UTF-16 units that valid UTF-8 decodes to. */
  countUnits(bytes: Buffer): number;
  /** The index of the first `needle` from `from` on, or -1. */
  find(bytes: Buffer, needle: Buffer, from: number): number;
  /** How often `needle` occurs, without overlaps. */
  count(bytes: Buffer, needle: Buffer): number;
  /** The bytes with `other` for each `needle`. They must fit in `WINDOW_SIZE`, and last until the next call. */
  replace(bytes: Buffer, needle: Buffer, other: Buffer): Buffer;
}

/** Big enough to make a read's own cost small, and small enough to stay in the processor's cache. */
export const WINDOW_SIZE = 512 * 1024;
export const MAX_NEEDLE_SIZE = 512;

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

function split(bytes: Buffer, needle: Buffer): Buffer[] {
  const parts: Buffer[] = [];
  let from = 0;
  for (let at; (at = bytes.indexOf(needle, from)) >= 0; from = at + needle.length) {
    parts.push(bytes.subarray(from, at));
  }
  return [...parts, bytes.subarray(from)];
}

/** For a Node without WebAssembly, as under `--jitless`, or a processor without SIMD. */
export function plainScanner(): Scanner {
  return {
    window: Buffer.alloc(WINDOW_SIZE),
    block: Buffer.alloc(WINDOW_SIZE),
    survey(all, from, to) {
      const bytes = all.subarray(from, to);
      return {
        lineFeeds: count(bytes, (byte) => Number(byte === 0x0a)),
        returns: count(bytes, (byte) => Number(byte === 0x0d)),
        ascii: bytes.every((byte) => byte < 0x80),
        checksum: checksumOf(bytes),
      };
    },
    countCrlf: (bytes) => count(bytes, (byte, at) => Number(byte === 0x0d && bytes[at + 1] === 0x0a)),
    countUnits: (bytes) => count(bytes, (byte) => (byte >= 0xf0 ? 2 : Number(byte < 0x80 || byte >= 0xc0))),
    find: (bytes, needle, from) => bytes.indexOf(needle, from),
    count: (bytes, needle) => split(bytes, needle).length - 1,
    replace: (bytes, needle, other) =>
      Buffer.concat(split(bytes, needle).flatMap((part, index) => (index === 0 ? [part] : [other, part]))),
  };
}

type Routines = Record<
  'survey' | 'countCrlf' | 'countUnits' | 'find' | 'count' | 'replace',
  (at: number, end: number, ...more: number[]) => number
>;

declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object) => { exports: Routines & { memory: { buffer: ArrayBuffer } } };
};

/** The places in the module's memory, after the numbers that go in and out. Routines go a little past the end of each. */
const GAP = 64;
const NEEDLE_AT = GAP;
const OTHER_AT = NEEDLE_AT + MAX_NEEDLE_SIZE + GAP;
const WINDOW_AT = 4096;
const BLOCK_AT = WINDOW_AT + WINDOW_SIZE + GAP;
const COPY_AT = BLOCK_AT + WINDOW_SIZE + GAP;
const OUTPUT_AT = COPY_AT + WINDOW_SIZE + GAP;

const SAMPLE_SIZE = 4096;
const probes = new WeakMap<Buffer, number[]>();

/** The indexes of the two bytes of a needle that are rarest in the first text that it is sought in. */
function probesOf(needle: Buffer, text: Buffer): number[] {
  let pair = probes.get(needle);
  if (!pair) {
    const counts = new Uint16Array(256);
    for (let at = Math.min(text.length, SAMPLE_SIZE); at-- > 0;) counts[text[at]]++;
    const [one, ...rest] = [...needle.keys()].sort((a, b) => counts[needle[a]] - counts[needle[b]]);
    // Neighbours tend to come together, so that the second would tell little.
    pair = [one, rest.find((at) => Math.abs(at - one) > 1) ?? rest[0] ?? one];
    probes.set(needle, pair);
  }
  return pair;
}

/** What another thread needs to call the routine `find`. `memory` is the start of the module's memory. */
export function findSetupFor(
  needle: Buffer,
  sample: Buffer,
): { code: string; memory: Uint8Array; needleAt: number; bytesAt: number } {
  const memory = new Uint8Array(OTHER_AT);
  memory.set(needle, NEEDLE_AT);
  new Int32Array(memory.buffer).set(probesOf(needle, sample), 4);
  return { code: SCAN_WASM, memory, needleAt: NEEDLE_AT, bytesAt: WINDOW_AT };
}

export function simdScanner(): Scanner {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from(SCAN_WASM, 'base64')));
  const { buffer } = exports.memory;
  const memory = Buffer.from(buffer);
  const numbers = new Int32Array(buffer, 0, 6);
  let lastNeedle: Buffer | undefined;
  // Asking a Buffer where it lies costs as much as a short search, so the last answer is kept.
  let lastBytes: Buffer | undefined;
  let lastAt = 0;
  const place = (bytes: Buffer): number => {
    if (bytes === lastBytes) return lastAt;
    if (bytes.buffer === buffer && bytes.byteOffset < COPY_AT) {
      lastBytes = bytes;
      return (lastAt = bytes.byteOffset);
    }
    memory.set(bytes, COPY_AT);
    return COPY_AT;
  };
  const placeNeedle = (needle: Buffer, bytes: Buffer): number => {
    if (needle !== lastNeedle) {
      memory.set((lastNeedle = needle), NEEDLE_AT);
      numbers.set(probesOf(needle, bytes), 4);
    }
    return NEEDLE_AT;
  };
  const run = (routine: Routines['survey'], bytes: Buffer): number => {
    const at = place(bytes);
    return routine(at, at + bytes.length);
  };
  return {
    window: memory.subarray(WINDOW_AT, WINDOW_AT + WINDOW_SIZE),
    block: memory.subarray(BLOCK_AT, BLOCK_AT + WINDOW_SIZE),
    survey(bytes, from = 0, to = bytes.length) {
      const at = place(bytes);
      exports.survey(at + from, at + to);
      return { lineFeeds: numbers[0], returns: numbers[1], ascii: numbers[2] === 0, checksum: numbers[3] };
    },
    countCrlf: (bytes) => (bytes.length < 2 ? 0 : run(exports.countCrlf, bytes)),
    countUnits: (bytes) => run(exports.countUnits, bytes),
    find(bytes, needle, from) {
      const at = place(bytes);
      const found = exports.find(at + from, at + bytes.length, placeNeedle(needle, bytes), needle.length);
      return found < 0 ? found : found - at;
    },
    count(bytes, needle) {
      const at = place(bytes);
      return exports.count(at, at + bytes.length, placeNeedle(needle, bytes), needle.length);
    },
    replace(bytes, needle, other) {
      const at = place(bytes);
      const end = at + bytes.length;
      placeNeedle(needle, bytes);
      memory.set(other, OTHER_AT);
      return memory.subarray(
        OUTPUT_AT,
        exports.replace(at, end, NEEDLE_AT, needle.length, OTHER_AT, other.length, OUTPUT_AT),
      );
    },
  };
}

let shared: Scanner | undefined;

export function scanner(): Scanner {
  return (shared ??= attempt(simdScanner) ?? plainScanner());
}
