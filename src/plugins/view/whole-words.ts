// Letters that join are narrower in a word than alone, so such words are measured whole.

/** Arabic and its neighbours, the scripts of India and South-East Asia, Mongolian, and astral ones such as Adlam. */
export const JOINED_SCRIPT =
  /[\u0600-\u0dff\u0f00-\u109f\u1780-\u18af\ufb50-\ufdff\ufe70-\ufefc\u{10ac0}-\u{11fff}\u{1e900}-\u{1e95f}]/u;

/** Shares are multiples of this, which add up without rounding errors. */
const GRAIN = 1 / 1024;

/** A measure that was written for single graphemes may look at only one, or fail on more. */
export function measuresRuns(measure: (text: string) => number): boolean {
  try {
    const [short, middle, long] = [2, 4, 8].map((length) => measure('\u0628'.repeat(length)));
    return short < middle && middle < long;
  } catch {
    return false;
  }
}

/** Scales the widths from `first` up to `end`, so that they add up to `total`. */
export function scaleToWidth(widths: number[], first: number, end: number, total: number): void {
  const sum = widths.slice(first, end).reduce((a, b) => a + b);
  if (sum === total || sum === 0) return;
  for (let at = first, passed = 0, edge = 0; at < end; at++) {
    passed += widths[at];
    const next = at === end - 1 ? total : Math.floor((total * passed) / sum / GRAIN) * GRAIN;
    widths[at] = Math.max(0, next - edge);
    edge = next;
  }
}
