// Finds where two lists of numbers differ. The engine may depend on no diff library, and none that
// we know gives a usable answer when it runs out of time.

/** The items from `oldFrom` to `oldTo` give way to those from `newFrom` to `newTo`. */
export interface Hunk {
  readonly oldFrom: number;
  readonly oldTo: number;
  readonly newFrom: number;
  readonly newTo: number;
}

/** The steps that a diff may still take. When they run out, its hunks get coarser but stay right. */
export interface Effort {
  left: number;
  /** Called often. It may throw to stop the diff. */
  readonly onProgress: (() => void) | undefined;
}

/** Myers' search costs the square of this, so it stops here and another way takes over. */
const MOST_EDITS_SEARCHED = 256;

export function hunk(oldFrom: number, oldTo: number, newFrom: number, newTo: number): Hunk {
  return { oldFrom, oldTo, newFrom, newTo };
}

/** The hunks that turn `a` into `b`, in order. They are the smallest where there are few. */
export function align(a: readonly number[], b: readonly number[], effort: Effort): Hunk[] {
  const found: Hunk[] = [];
  const open = [{ ...hunk(0, a.length, 0, b.length), mayAnchor: true }];
  for (let next = open.pop(); next; next = open.pop()) {
    effort.onProgress?.();
    const span = trim(a, b, next);
    const { oldFrom, oldTo, newFrom, newTo } = span;
    if (oldFrom === oldTo || newFrom === newTo || effort.left <= 0) {
      add(found, span);
      continue;
    }
    const path = shortestPath(a, b, span, effort);
    const finished = path.oldEnd === oldTo && path.newEnd === newTo;
    const gaps = !finished && next.mayAnchor ? betweenAnchors(a, b, span, effort) : [];
    if (gaps === 'unrelated') add(found, span);
    else if (gaps.length > 0) for (const gap of gaps.reverse()) open.push({ ...gap, mayAnchor: true });
    else {
      for (const each of path.hunks) add(found, each);
      if (!finished) open.push({ ...hunk(path.oldEnd, oldTo, path.newEnd, newTo), mayAnchor: false });
    }
  }
  return found;
}

function add(found: Hunk[], next: Hunk): void {
  if (next.oldFrom === next.oldTo && next.newFrom === next.newTo) return;
  const last = found.at(-1);
  if (last?.oldTo !== next.oldFrom || last.newTo !== next.newFrom) found.push(next);
  else found[found.length - 1] = hunk(last.oldFrom, next.oldTo, last.newFrom, next.newTo);
}

function trim(a: readonly number[], b: readonly number[], span: Hunk): Hunk {
  let { oldFrom, oldTo, newFrom, newTo } = span;
  for (; oldFrom < oldTo && newFrom < newTo && a[oldFrom] === b[newFrom]; oldFrom++) newFrom++;
  for (; oldFrom < oldTo && newFrom < newTo && a[oldTo - 1] === b[newTo - 1]; oldTo--) newTo--;
  return hunk(oldFrom, oldTo, newFrom, newTo);
}

/**
 * Myers' search. `rows[d][i]` is how far into `a` one gets with `i` deletions and `d - i` insertions,
 * or -1. If the end is not reached, the path that got furthest is returned.
 */
function shortestPath(
  a: readonly number[],
  b: readonly number[],
  { oldFrom, oldTo, newFrom, newTo }: Hunk,
  effort: Effort,
): { hunks: Hunk[]; oldEnd: number; newEnd: number } {
  const yOf = (x: number, d: number, i: number): number => x - oldFrom + newFrom + d - 2 * i;
  const rows: number[][] = [[oldFrom]];
  /** Where a step starts after a deletion, and after an insertion. */
  const afterDeletion = (d: number, i: number): number => {
    const x = i > 0 ? rows[d - 1][i - 1] : -1;
    return x >= 0 && x < oldTo ? x + 1 : -1;
  };
  const afterInsertion = (d: number, i: number): number => {
    const x = i < d ? rows[d - 1][i] : -1;
    return x >= 0 && yOf(x, d, i) <= newTo ? x : -1;
  };
  let best = 0;
  let furthest = -1;
  for (let d = 1; d <= MOST_EDITS_SEARCHED && furthest < oldTo + newTo; d++) {
    const row: number[] = [];
    furthest = -1;
    for (let i = 0; i <= d; i++) {
      const start = Math.max(afterDeletion(d, i), afterInsertion(d, i));
      let x = start;
      let y = yOf(x, d, i);
      for (; x >= 0 && x < oldTo && y < newTo && a[x] === b[y]; x++) y++;
      row.push(x);
      effort.left -= 1 + x - start;
      if (x < 0 || x + y <= furthest) continue;
      furthest = x + y;
      best = i;
    }
    rows.push(row);
    if (effort.left <= 0) break;
  }
  const last = rows.length - 1;
  const oldEnd = rows[last][best];
  const hunks: Hunk[] = [];
  for (let d = last, i = best; d > 0; d--) {
    const deleted = afterDeletion(d, i) > afterInsertion(d, i);
    if (deleted) i--;
    const x = rows[d - 1][i];
    const y = yOf(x, d - 1, i);
    hunks.push(deleted ? hunk(x, x + 1, y, y) : hunk(x, x, y, y + 1));
  }
  return { hunks: hunks.reverse(), oldEnd, newEnd: yOf(oldEnd, last, best) };
}

/** Pairs the items that each side has exactly once, as patience diff does, and returns what lies between them. */
function betweenAnchors(
  a: readonly number[],
  b: readonly number[],
  { oldFrom, oldTo, newFrom, newTo }: Hunk,
  effort: Effort,
): Hunk[] | 'unrelated' {
  effort.left -= 4 * (oldTo - oldFrom + newTo - newFrom);
  const inOld = placesOf(a, oldFrom, oldTo);
  const inNew = placesOf(b, newFrom, newTo);
  const pairs: [x: number, y: number][] = [];
  let related = false;
  for (const [item, x] of inOld) {
    const y = inNew.get(item);
    related ||= y !== undefined;
    if (x >= 0 && y !== undefined && y >= 0) pairs.push([x, y]);
  }
  if (!related) return 'unrelated';
  if (pairs.length === 0) return [];
  const gaps: Hunk[] = [];
  for (const [x, y] of [...longestRising(pairs), [oldTo, newTo]]) {
    if (x > oldFrom || y > newFrom) gaps.push(hunk(oldFrom, x, newFrom, y));
    oldFrom = x + 1;
    newFrom = y + 1;
  }
  return gaps;
}

/** The index of each item, or -1 for one that is there more than once. */
function placesOf(list: readonly number[], from: number, to: number): Map<number, number> {
  const places = new Map<number, number>();
  for (let at = from; at < to; at++) places.set(list[at], places.has(list[at]) ? -1 : at);
  return places;
}

/** The most pairs whose second numbers rise. */
function longestRising(pairs: readonly [number, number][]): [number, number][] {
  const tails: number[] = [];
  const previous = pairs.map(([, y], at) => {
    let low = 0;
    for (let high = tails.length; low < high;) {
      const middle = (low + high) >> 1;
      if (pairs[tails[middle]][1] < y) low = middle + 1;
      else high = middle;
    }
    tails[low] = at;
    return low > 0 ? tails[low - 1] : -1;
  });
  const chain: [number, number][] = [];
  for (let at = tails[tails.length - 1]; at >= 0; at = previous[at]) chain.push(pairs[at]);
  return chain.reverse();
}
