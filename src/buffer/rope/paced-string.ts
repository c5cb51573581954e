/**
 * Called between the steps of long work, with the bytes that the next step will allocate if they are many.
 * It throws when the running macro is out of time or memory.
 */
export type Pace = (bytes?: number) => void;

/** A string is checked against the limits each time that it has grown by this many units. */
export const PACE_LENGTH: number = 2 ** 20;

/** Builds a string that may be too much for the running macro, and for the heap of its host. */
export class PacedString {
  text: string = '';
  private nextCheck: number = PACE_LENGTH;
  private bytesPerUnit: number = 1;

  constructor(private readonly pace: Pace | undefined) {}

  add(part: string): this {
    const { length } = (this.text += part);
    if (length > PACE_LENGTH && /[\u0100-\uffff]/.test(part)) this.bytesPerUnit = 2;
    if (length < this.nextCheck) return this;
    this.nextCheck = length + PACE_LENGTH;
    // V8 copies the parts into one string at its first use, and most callers then make a changed copy.
    this.pace?.(2 * this.bytesPerUnit * length);
    return this;
  }
}
