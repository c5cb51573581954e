// A backward search gives the matches of a forward one, last first: /\d+/ finds "123", not "3".
// It scans forward over ever earlier blocks. Each starts at a seam, an offset that no match can lie
// across, so that the scan falls into step with one from the start of the range.
import { extentOf } from './extent.js';
import type { Hit } from './pattern/matcher.js';
import { scanForward } from './scan-forward.js';
import type { Scan } from './scan-forward.js';
import type { SearchRun } from './search-run.js';
import { wholeOffset } from './surrogates.js';

/** Matches held at once. Of a block with more, only offsets to start again from are kept. */
const MAX_HELD_HITS = 4096;
const WINDOWS_PER_BLOCK = 32;

/** The start of the first match, overlapping ones included, that starts from `from` on and lies across `offset`. */
function* findCrossing(run: SearchRun, from: number, offset: number, to: number): Generator<Hit[], number> {
  while (from < offset) {
    let hit: Hit | undefined;
    for (const hits of scanForward(run, from, to, offset - 1)) {
      if ((hit = hits[0])) break;
      yield [];
    }
    if (!hit) break;
    if (hit.to > offset) return hit.from;
    from = wholeOffset(run.text, hit.from + 1, 1);
    run.checkTime();
  }
  return -1;
}

/** A seam at or before `offset`, and how far back it had to look. */
function* findSeam(
  run: SearchRun,
  start: number,
  offset: number,
  to: number,
): Generator<Hit[], [seam: number, earliest: number]> {
  // Where matches overlap without end, as in "aaaa", growing jumps get to the start in a few steps.
  for (let jump = 0; offset > start; jump = 2 * jump + 1) {
    offset = wholeOffset(run.text, offset, -1);
    const earliest = extentOf(run, run.matcher.extent, offset, -1, offset - start);
    if (earliest <= start) break;
    // Text that must be read anyway is better scanned for its matches, whose starts are kept as seams.
    const isFar = jump === 0 && offset - earliest > run.sizes.usual;
    run.readTo = offset;
    const crossing = isFar ? earliest : yield* findCrossing(run, earliest, offset, to);
    if (crossing < 0) return [offset, earliest];
    offset = crossing - jump;
  }
  run.readTo = start;
  return [start, start];
}

/** The matches in the range from `start` to `to` that end by `from`, last first. */
export function* scanBackward(run: SearchRun, start: number, to: number, from: number): Scan {
  const { sizes, searched } = run;
  const mostHeld = Math.min(MAX_HELD_HITS, sizes.usual);
  const seams: number[] = [];
  const known = run.seamsOf(start, to);
  let size = sizes.first;
  for (let lastStart = from; lastStart >= start;) {
    const passed = searched + from - lastStart;
    const report = (hits: Hit[]): Hit[] => ((run.searched = passed), hits);
    let seam = seams.pop();
    let isFar = false;
    if (seam === undefined) {
      const finding = findSeam(run, known.before(lastStart), lastStart - size, to);
      let step = finding.next();
      for (; !step.done; step = finding.next()) yield report([]);
      const [found, earliest] = step.value;
      seam = found;
      isFar = lastStart - found > 2 * size;
      // Blocks outgrow the looking back that a seam needs, or a long line would be read again for each.
      size = Math.max(Math.min(4 * size, WINDOWS_PER_BLOCK * sizes.usual), 2 * (found - earliest));
    }
    let held: Hit[] = [];
    for (const hits of scanForward(run, seam, to, lastStart)) {
      if (isFar && hits.length > 0) known.add(hits[0].from, run.readTo, sizes.first);
      if (held.length >= mostHeld && hits.length > 0) {
        seams.push(seam);
        seam = hits[0].from;
        held = [];
      }
      for (const hit of hits) if (hit.to <= from) held.push(hit);
      yield report([]);
    }
    yield report(held.reverse());
    lastStart = seam - 1;
  }
  run.searched = searched + from - start;
}
