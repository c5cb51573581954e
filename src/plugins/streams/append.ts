import { check } from '../../buffer/index.js';
import { explain } from '../../storage/io.js';
import { BATCH_LENGTH } from './appender.js';
import type { Appender } from './appender.js';
import type { ChunkDecoder } from './decoder.js';
import { nextTurn } from '../../kit/index.js';
import type { Waiter } from './waiting.js';

/** Chunks of text or bytes: a Node or web stream, a generator, an array. */
export type ChunkSource = AsyncIterable<string | Uint8Array> | Iterable<string | Uint8Array>;

const BUSY_RETRY_MS = 10;
/** Small edits are this far apart. A steady stream of small chunks then makes edits that can spill. */
const GATHER_MS = 20;
const CHUNKS_PER_TURN = 4096;

export function iteratorOf(source: ChunkSource): AsyncIterator<unknown> | Iterator<unknown> {
  if (typeof source === 'object' && source !== null && !ArrayBuffer.isView(source)) {
    if (Symbol.asyncIterator in source) return source[Symbol.asyncIterator]();
    if (Symbol.iterator in source) return source[Symbol.iterator]();
  }
  return check.fail('The source', 'a readable stream or an iterable of chunks', source);
}

export async function appendAll(
  source: ChunkSource,
  decoder: ChunkDecoder,
  appender: Appender,
  waiter: Waiter,
): Promise<number> {
  const iterator = iteratorOf(source);
  let due: NodeJS.Timeout | NodeJS.Immediate | undefined;
  let ended = false;
  let lastFlush = -Infinity;
  const flushWhileWaiting = (): void => {
    try {
      lastFlush = performance.now();
      due = ended || appender.flush() ? undefined : setTimeout(flushWhileWaiting, BUSY_RETRY_MS);
    } catch (error) {
      waiter.stop(error);
    }
  };
  const flushSoon = (): NodeJS.Timeout | NodeJS.Immediate => {
    const wait = lastFlush + GATHER_MS - performance.now();
    // Jest's jsdom environment has no setImmediate.
    if (wait <= 0 && 'setImmediate' in globalThis) return setImmediate(flushWhileWaiting);
    return setTimeout(flushWhileWaiting, Math.max(wait, 0));
  };
  const flush = async (): Promise<void> => {
    while (!appender.flush()) await new Promise((resume) => setTimeout(resume, BUSY_RETRY_MS));
  };
  try {
    for (let count = 1; ; count++) {
      const step = await waiter.wait<IteratorResult<unknown>>(() => iterator.next());
      if (step.done) break;
      appender.pending += decoder.write(step.value);
      if (appender.pending.length >= BATCH_LENGTH) await flush().then(nextTurn);
      else due ??= flushSoon();
      if (count % CHUNKS_PER_TURN === 0) await nextTurn();
    }
  } catch (error) {
    release(source, iterator);
    throw explain(
      error,
      'READ_FAILED',
      'The stream failed',
      'The text that arrived before the failure is in the buffer.',
    );
  } finally {
    ended = true;
    appender.pending += decoder.end();
    await flush();
  }
  return appender.total;
}

/** Ends a source that has not ended by itself. A silent one may never answer, so nothing waits for it. */
function release(source: ChunkSource, iterator: AsyncIterator<unknown> | Iterator<unknown>): void {
  (source as { destroy?(): void }).destroy?.();
  // The error that ended the reading is the one to report.
  new Promise((resolve) => resolve(iterator.return?.())).catch(() => {});
}
