// Reading a UTF-8 file without a buffer, for work on thousands of them or on a huge one. A file is plain if
// `openFile` would read it as valid UTF-8 text, with no guess.
import { isUtf8 } from 'node:buffer';
import { detect, isPlainUtf8 } from './encoding/detect.js';
import { close, openRegular, readAt, withFile } from './io.js';
import type { Status } from './io.js';
import { readEnds } from './store/load.js';
import { scanner } from './store/scan.js';

/** A bigger file is not read whole. */
export const LARGEST_PLAIN_FILE: number = 2 * 2 ** 20;

/** A block and its new bytes stay in the processor's cache. */
const BLOCK_SIZE = 128 * 1024;
const LF = 0x0a;

export interface PlainFile {
  /** They last until the next file is read. */
  readonly bytes: Buffer;
  /** The file's status from before it was read. */
  readonly status: Status;
}

let block: Buffer | undefined;

function readIfPlain(fd: number): Buffer | undefined {
  const bytes = readAt(fd, (block ??= Buffer.allocUnsafeSlow(LARGEST_PLAIN_FILE + 1)), 0);
  return bytes.length <= LARGEST_PLAIN_FILE && isPlainUtf8(bytes) ? bytes : undefined;
}

/** For a path that is known to be a regular file's. */
export function readPlainBytes(path: string): Buffer | undefined {
  return withFile(path, 'read', readIfPlain);
}

export function readPlainFile(path: string): PlainFile | undefined {
  const { fd, stats: status } = openRegular(path);
  try {
    const bytes = status.size <= LARGEST_PLAIN_FILE ? readIfPlain(fd) : undefined;
    return bytes?.length === status.size ? { bytes, status } : undefined;
  } finally {
    close(fd);
  }
}

/** Thrown where a big file turns out not to be plain, or to have a very long line. */
const notPlain = (): Error => new Error('The file is not plain UTF-8 in short lines.');

/** Reads a big file from its start, in blocks of whole lines. Each lasts until the next is asked for. */
export function* plainBlocksOf(fd: number, size: number): Generator<Buffer, void, void> {
  const { format, binary } = detect(readEnds(fd, size), {});
  if (binary || format.encoding !== 'utf-8') throw notPlain();
  // The scanner searches this without copying it.
  const into = scanner().window.subarray(0, BLOCK_SIZE);
  for (let at = 0; at < size;) {
    const read = readAt(fd, into, at);
    const bytes = at + read.length === size ? read : read.subarray(0, read.lastIndexOf(LF) + 1);
    if (bytes.length === 0 || !isUtf8(bytes)) throw notPlain();
    at += bytes.length;
    yield bytes;
  }
}
