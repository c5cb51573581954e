import type { SourceChunk } from './source.js';

let scratch: Uint16Array | undefined;

/**
 * Up to 64 K units of a big string, with the place of each line break. It exists for speed: a tree
 * over blocks is small enough to stay in the processor's cache, and finds a line without scanning.
 */
export class Block implements SourceChunk {
  readonly length: number;
  readonly breaks: number;
  readonly breakOffsets: Uint16Array;

  constructor(readonly text: string) {
    scratch ??= new Uint16Array(2 ** 16);
    let breaks = 0;
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) scratch[breaks++] = at;
    this.length = text.length;
    this.breaks = breaks;
    this.breakOffsets = scratch.slice(0, breaks);
  }

  read(): string {
    return this.text;
  }

  isPlain(): boolean {
    return true;
  }

  breaksBefore(offset: number): number {
    let low = 0;
    let high = this.breaks;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.breakOffsets[middle] < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
