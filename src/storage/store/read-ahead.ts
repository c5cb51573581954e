import type { ByteStore } from './byte-store.js';
import { scanner, WINDOW_SIZE } from './scan.js';

/** How often the scanner's block has been filled. */
let fillings = 0;

/**
 * Reads a store into the scanner's block, and knows what is still there. A search so looks at the
 * bytes that were just counted while they are in the processor's cache, or reads many chunks at once.
 */
export class ReadAhead {
  private filling: number = -1;
  private start: number = 0;
  private end: number = 0;

  constructor(
    private readonly store: ByteStore,
    /** How many bytes the store has by now. */
    private readonly storeSize: () => number,
  ) {}

  /** Reads just these bytes. They last until the next read of any store. */
  fill(start: number, size: number): Buffer {
    const into = scanner().block.subarray(0, size);
    fillings++;
    const bytes = this.store.read(into, start);
    if (bytes !== into) into.set(bytes);
    this.filling = fillings;
    this.start = start;
    this.end = start + size;
    return into;
  }

  /** Like `fill`, but it takes what is there, or else reads on for the calls to come. */
  read(start: number, size: number): Buffer {
    if (this.filling !== fillings || start < this.start || start + size > this.end) {
      this.fill(start, Math.min(WINDOW_SIZE, this.storeSize() - start));
    }
    return scanner().block.subarray(start - this.start, start - this.start + size);
  }
}
