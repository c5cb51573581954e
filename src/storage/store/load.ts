import { detect } from '../encoding/detect.js';
import type { Detected, Sample, Stated } from '../encoding/detect.js';
import type { Format } from '../encoding/format.js';
import { close, openRegular, readAt } from '../io.js';
import { MemoryStore, SharedStore } from './byte-store.js';
import { COPY_SIZE, identify, stampOf } from './identity.js';
import type { Identity } from './identity.js';
import { FileSource } from './source.js';

export const DEFAULT_LAZY_ABOVE = 16 * 1024 * 1024;
/** One Buffer holds 2 GiB on every Node. */
export const MAX_WHOLE_SIZE = 2 ** 31 - 1;

/** How much of each end of a lazy file decides its format. */
const SAMPLE_SIZE = 64 * 1024;

export interface Loaded extends Detected {
  readonly source: FileSource;
  /** Nothing for bytes that are no file's. */
  readonly identity: Identity | undefined;
}

export interface LoadOptions extends Stated {
  readonly lazyAbove: number;
  readonly chunkSize?: number;
  /** Read it so, whatever it looks like. */
  readonly format?: Format;
}

export function readEnds(fd: number, size: number): Sample {
  const read = (at: number, length: number): Buffer => readAt(fd, Buffer.allocUnsafe(length), at);
  if (size <= 2 * SAMPLE_SIZE) return { head: read(0, size) };
  const tailStart = size - SAMPLE_SIZE - (size % 4);
  return { head: read(0, SAMPLE_SIZE), tail: read(tailStart, size - tailStart) };
}

export function formatOf(sample: Sample, options: LoadOptions): Detected {
  const detected = detect(sample, options.format ?? options);
  return { ...detected, format: options.format ?? detected.format };
}

export function loadBytes(bytes: Buffer, options: LoadOptions, identity?: Identity): Loaded {
  const detected = formatOf({ head: bytes }, options);
  const source = new FileSource(new MemoryStore(bytes), bytes.length, detected.format, options.chunkSize);
  return { ...detected, source, identity };
}

/** The kernel's own files say that they are empty, and are not. */
function readToEnd(fd: number): Buffer {
  const parts: Buffer[] = [];
  for (let size = 0; size <= DEFAULT_LAZY_ABOVE;) {
    const part = readAt(fd, Buffer.allocUnsafe(size === 0 ? 1024 : COPY_SIZE), size);
    if (part.length === 0) return Buffer.concat(parts);
    parts.push(part);
    size += part.length;
  }
  throw new Error('it has no size, and seems to have no end');
}

/** Opens a file, or with `size` only the start of one. */
export function loadFile(path: string, options: LoadOptions, size?: number): Loaded {
  const { fd, stats } = openRegular(path);
  let keepOpen = false;
  try {
    const stamp = { ...stampOf(stats), size: size ?? stats.size };
    if (stamp.size <= options.lazyAbove) {
      const bytes = stats.size === 0 ? readToEnd(fd) : readAt(fd, Buffer.allocUnsafe(stamp.size), 0);
      return loadBytes(bytes, options, {
        stamp: { ...stamp, size: bytes.length },
        whole: true,
        sample: bytes,
      });
    }
    const identity = identify(fd, 0, stamp);
    const detected = formatOf(identity.whole ? { head: identity.sample } : readEnds(fd, stamp.size), options);
    const store = new SharedStore(fd, path, identity);
    keepOpen = true;
    return {
      ...detected,
      identity,
      source: new FileSource(store, stamp.size, detected.format, options.chunkSize),
    };
  } finally {
    if (!keepOpen) close(fd);
  }
}
