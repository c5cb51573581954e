// Reading a small UTF-8 file without a buffer, for work on thousands of them.
import { isUtf8 } from 'node:buffer';
import { isPlainUtf8 } from './encoding/detect.js';
import { close, io, openRegular } from './io.js';
import type { Status } from './io.js';

/** A file that `openFile` would read as valid UTF-8 text, with no guess. */
export interface PlainFile {
  /** They last until the next file is read. */
  readonly bytes: Buffer;
  /** The file's status from before it was read. */
  readonly status: Status;
}

let block: Buffer = Buffer.alloc(0);

/** Nothing for any other file, or for one of more than `mostBytes`. */
export function readPlainFile(path: string, mostBytes: number): PlainFile | undefined {
  const { fd, stats: status } = openRegular(path);
  try {
    const { size } = status;
    if (size > mostBytes) return undefined;
    if (size >= block.length) block = Buffer.allocUnsafeSlow(2 * size + 1);
    // A file that is growing, or one of the kernel's own, has more bytes than it says.
    if (io.read(fd, block, 0) !== size) return undefined;
    const bytes = block.subarray(0, size);
    return isUtf8(bytes) && isPlainUtf8(bytes) ? { bytes, status } : undefined;
  } finally {
    close(fd);
  }
}
