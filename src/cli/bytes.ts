import { closeSync, openSync, readSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const CHUNK_BYTES = 256 * 1024;

/** The bytes of an open file from its start. Each chunk is good until the next is asked for. */
export function* chunksOf(file: number): Generator<Uint8Array> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  for (
    let position = 0, count;
    (count = readSync(file, chunk, 0, CHUNK_BYTES, position)) > 0;
    position += count
  ) {
    yield chunk.subarray(0, count);
  }
}

export function* bytesOfFile(path: string): Generator<Uint8Array> {
  const file = openSync(path, 'r');
  try {
    yield* chunksOf(file);
  } finally {
    closeSync(file);
  }
}

/** Whether two streams hold the same bytes. It reads only as far as the first difference. */
export function haveSameBytes(first: Iterable<Uint8Array>, second: Iterable<Uint8Array>): boolean {
  const others = second[Symbol.iterator]();
  let other: Uint8Array | undefined = new Uint8Array();
  const refill = (): Uint8Array | undefined => {
    while (other?.length === 0) other = others.next().value as Uint8Array | undefined;
    return other;
  };
  for (let chunk of first) {
    while (chunk.length > 0) {
      const next = refill();
      if (!next) return false;
      const count = Math.min(chunk.length, next.length);
      if (Buffer.compare(chunk.subarray(0, count), next.subarray(0, count)) !== 0) return false;
      chunk = chunk.subarray(count);
      other = next.subarray(count);
    }
  }
  return refill() === undefined;
}

/** A temporary file that goes when it is closed. */
export function openNameless(): number {
  const path = join(process.getBuiltinModule('node:os').tmpdir(), `vipbuf-${crypto.randomUUID()}`);
  const file = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return file;
}
