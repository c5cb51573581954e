import type { Marker, Position, TextBuffer } from '../buffer/index.js';

/** A marker that, like the position, may lie past the end of its line. */
export class Pin {
  private readonly marker: Marker;
  private readonly overhang: number;

  constructor(
    private readonly buffer: TextBuffer,
    [line, character]: Position,
    side: 'left' | 'right',
  ) {
    this.marker = buffer.AddMarker(line, character, { side });
    this.overhang = Math.max(0, character - buffer.GetLineLength(line));
  }

  /** Where it is now. `Reset` drops markers, and then it is at the start. */
  get position(): Position {
    const position = this.marker.position ?? [0, 0];
    if (this.overhang > 0 && position[1] === this.buffer.GetLineLength(position[0])) {
      position[1] += this.overhang;
    }
    return position;
  }

  /** Stops following the text, and says where it was. */
  release(): Position {
    const { position } = this;
    this.marker.remove();
    return position;
  }
}

/**
 * Compares two positions. The result is negative if `a` comes first, positive if `b` does, and 0 if they are
 * equal.
 */
export function comparePositions(a: Position, b: Position): number {
  return a[0] - b[0] || a[1] - b[1];
}
