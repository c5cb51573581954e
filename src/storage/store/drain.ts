import { close, explain, failedWith, io, onDemand, openNameless, sleep, writeAt } from '../io.js';
import { PrivateStore } from './byte-store.js';
import { COPY_SIZE } from './identity.js';
import { formatOf, loadBytes, readEnds } from './load.js';
import type { Loaded, LoadOptions } from './load.js';
import { FileSource } from './source.js';

/** The next bytes of a pipe, a terminal or a file, waiting for them if need be. None at its end. */
function readSome(fd: number, into: Buffer): Buffer {
  for (;;) {
    try {
      return into.subarray(0, io.read(fd, into, null));
    } catch (error) {
      if (failedWith(error, 'EOF')) return into.subarray(0, 0);
      if (!failedWith(error, 'EAGAIN', 'EINTR')) throw error;
      sleep(1);
    }
  }
}

/** Reads a descriptor to its end: into memory, and past `lazyAbove` into a temporary file. */
export function drain(fd: number, options: LoadOptions & { readonly spillFolder?: string }): Loaded {
  const block = Buffer.allocUnsafe(COPY_SIZE);
  const parts: Buffer[] = [];
  let copy: number | undefined;
  let size = 0;
  try {
    for (let bytes = readSome(fd, block); bytes.length > 0; bytes = readSome(fd, block)) {
      if (copy === undefined && size + bytes.length > options.lazyAbove) {
        copy = openNameless(options.spillFolder ?? onDemand.os().tmpdir());
        writeAt(copy, Buffer.concat(parts.splice(0)), 0);
      }
      if (copy === undefined) parts.push(Buffer.from(bytes));
      else writeAt(copy, bytes, size);
      size += bytes.length;
    }
    if (copy === undefined) return loadBytes(Buffer.concat(parts), options);
    const detected = formatOf(readEnds(copy, size), options);
    const store = new PrivateStore(copy, 'the copy of the input');
    return {
      ...detected,
      identity: undefined,
      source: new FileSource(store, size, detected.format, options.chunkSize),
    };
  } catch (cause) {
    if (copy !== undefined) close(copy);
    throw explain(cause, 'READ_FAILED', 'Cannot read the input');
  }
}
