import { check, VipbufError } from '../../buffer/index.js';
import { nextTurn } from '../../kit/index.js';
import type { Hit } from './pattern/matcher.js';
import { checkOptions } from './request.js';
import type { SearchRequest } from './request.js';
import type { Scan } from './scan-forward.js';
import type { SearchRun } from './search-run.js';
import type { AsyncSearchOptions, SearchOptions } from './types.js';

/** How long a search holds the thread before it gives way. */
const SLICE_MS = 10;

export type Pacing = Pick<AsyncSearchOptions, 'signal' | 'onProgress'>;

export function splitOptions(options: AsyncSearchOptions | undefined): [SearchOptions, Pacing] {
  const { signal, onProgress, ...rest } = check.options(options, 'The search options');
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    check.fail('signal', 'an AbortSignal', signal);
  if (onProgress !== undefined) check.callback(onProgress, 'onProgress');
  return [checkOptions(rest), { signal, onProgress }];
}

function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) {
    throw new VipbufError('ABORTED', 'The search was aborted. Nothing was changed.', {
      cause: signal.reason,
    });
  }
}

/** The units that a request passes over. For a lazy file it is an estimate, which gets better as it is read. */
function totalOf({ text }: SearchRun, { ranges, backward, wrap, from }: SearchRequest): number {
  const low = wrap || backward ? 0 : (from ?? 0);
  const end = Math.min(wrap || !backward ? Infinity : (from ?? Infinity), text.EstimateLength());
  return ranges.reduce(
    (sum, range) => sum + Math.max(0, Math.min(range[1], end) - Math.max(range[0], low)),
    0,
  );
}

/**
 * Hands the batches of a request's scan to `take` until it answers true, and gives way to other work
 * between slices. Returns the number of matches.
 */
export async function pace(
  run: SearchRun,
  request: SearchRequest,
  scan: Scan,
  { signal, onProgress }: Pacing,
  take: (hits: Hit[]) => boolean | void,
): Promise<number> {
  let listed = 0;
  checkSignal(signal);
  let sliceEnd = performance.now() + SLICE_MS;
  for (const hits of scan) {
    listed += hits.length;
    if (take(hits)) break;
    if (performance.now() < sliceEnd) continue;
    if (onProgress) {
      const total = totalOf(run, request);
      onProgress({ done: Math.min(run.searched, total), total, matches: listed + run.unlisted });
    }
    await nextTurn();
    checkSignal(signal);
    sliceEnd = performance.now() + SLICE_MS;
  }
  // A signal that fires straight after the call still stops a search that needed only one slice.
  await Promise.resolve();
  checkSignal(signal);
  const matches = listed + run.unlisted;
  if (onProgress) {
    const total = totalOf(run, request);
    onProgress({ done: total, total, matches });
  }
  checkSignal(signal);
  return matches;
}
