// Reading a small UTF-8 file without a buffer, for work on thousands of them. A file is plain if `openFile`
// would read it as valid UTF-8 text, with no guess. The bytes that are given last until the next file is read.
import { isPlainUtf8 } from './encoding/detect.js';
import { close, openRegular, readAt, withFile } from './io.js';
import type { Status } from './io.js';

/** In a bigger file, the cost of a buffer no longer shows. */
export const LARGEST_PLAIN_FILE: number = 2 * 2 ** 20;

export interface PlainFile {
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
