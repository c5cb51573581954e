import type { ByteReader, ByteStore } from './byte-store.js';
import { scanner } from './scan.js';

/** A chunk that is replaced in. */
interface Part {
  readonly start: number;
  bytesInTurn(): Buffer;
}

/**
 * Chunks with a literal replaced, worked out anew at each read. That is quicker than writing them to
 * a spill and reading them back. Each has the start of the chunk that it is made from, whatever its
 * size, and is only ever read whole.
 */
export class ReplacedBytes implements ByteReader {
  /** The parts hold their own bytes against their checksums. */
  readonly suspect: boolean = false;
  private readonly parts: Map<number, Part> = new Map();

  constructor(
    private readonly store: ByteStore,
    readonly needle: Buffer,
    readonly other: Buffer,
    /** How many replacements a read goes through. */
    readonly depth: number,
  ) {}

  add(part: Part): void {
    this.parts.set(part.start, part);
  }

  /** A part may be read into the scanner's window, so that can take only one chunk at a time. */
  read(into: Buffer, at: number): Buffer {
    const scan = scanner();
    for (let filled = 0; filled < into.length;) {
      const part = this.parts.get(at + filled);
      if (!part) throw this.store.changed();
      filled += scan.replace(part.bytesInTurn(), this.needle, this.other).copy(into, filled);
    }
    return into;
  }
}
