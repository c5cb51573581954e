import { check, VipbufError } from '../../buffer/index.js';
import type { Hit } from './pattern/matcher.js';
import { checkOptions } from './request.js';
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

function giveWay(): Promise<unknown> {
  // Where there is one, setImmediate comes back without a timer's least delay.
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}

function checkSignal(signal: AbortSignal | undefined): void {
  if (signal?.aborted) {
    throw new VipbufError('ABORTED', 'The search was aborted. Nothing was changed.', {
      cause: signal.reason,
    });
  }
}

/** Hands the batches of a scan to `take` until it answers true, giving way to other work between slices. */
export async function pace(
  run: SearchRun,
  scan: Scan,
  { signal, onProgress }: Pacing,
  take: (hits: Hit[]) => boolean | void,
): Promise<number> {
  let matches = 0;
  const report = (): void => {
    onProgress?.({ done: run.searched, matches });
    checkSignal(signal);
  };
  checkSignal(signal);
  let sliceEnd = performance.now() + SLICE_MS;
  for (const hits of scan) {
    matches += hits.length;
    if (take(hits)) break;
    if (performance.now() < sliceEnd) continue;
    report();
    await giveWay();
    checkSignal(signal);
    sliceEnd = performance.now() + SLICE_MS;
  }
  // A signal that fires straight after the call still stops a search that needed only one slice.
  await Promise.resolve();
  report();
  return matches;
}
