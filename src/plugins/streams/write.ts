import type { Writable } from 'node:stream';
import { check } from '../../buffer/index.js';
import { explain } from '../../storage/io.js';
import { nextTurn } from '../../kit/index.js';
import type { Waiter } from './waiting.js';

/**
 * A Node stream or a web stream. Only one method of each is declared, so that you need neither's type
 * definitions.
 */
export type Destination =
  | {
      /** The method by which a Node stream is recognised. */
      write(bytes: Uint8Array, done: (error?: Error | null) => void): boolean;
    }
  | {
      /** The method by which a web stream is recognised. */
      getWriter(): unknown;
    };

/** Bytes written between turns of the event loop. */
const BYTES_PER_TURN = 1024 * 1024;

/** Both kinds of stream. Each promise settles when the stream has dealt with the call. */
interface Sink {
  write(bytes: Uint8Array): Promise<unknown>;
  end(): Promise<unknown>;
  /** Ends it in a way that its reader cannot take for the end of the text. */
  abandon(error: Error): void;
  release(failed: boolean): void;
}

function nodeSink(stream: Writable, waiter: Waiter): Sink {
  const fail = (error: unknown): void => waiter.stop(error);
  const closed = (): void => {
    if (!stream.writableFinished) waiter.stop(new Error('it was closed before the end'));
  };
  stream.on('error', fail).on('close', closed);
  const call = (start: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => start((error) => (error ? reject(error) : resolve())));
  return {
    write: (bytes) => call((done) => stream.write(bytes, done)),
    end: () => call((done) => stream.end(done)),
    abandon: (error) => void stream.destroy?.(error),
    release(failed): void {
      stream.off('close', closed);
      // A stream emits its error after the callback that reports it, and must find a listener then.
      if (!failed || !(stream.errored ?? stream.destroyed)) stream.off('error', fail);
    },
  };
}

function webSink(stream: WritableStream<Uint8Array>): Sink {
  const writer = stream.getWriter();
  return {
    write: (bytes) => writer.write(bytes),
    end: () => writer.close(),
    abandon: (error) => void writer.abort(error).catch(() => {}),
    release: () => writer.releaseLock(),
  };
}

function sinkOf(destination: Destination, waiter: Waiter): Sink {
  const { getWriter, write, on } = Object(destination) as Record<string, unknown>;
  if (typeof getWriter === 'function') return webSink(destination as WritableStream<Uint8Array>);
  if (typeof write === 'function' && typeof on === 'function')
    return nodeSink(destination as Writable, waiter);
  return check.fail('The destination', 'a writable stream', destination);
}

/** Writes one chunk at a time, each when the last has gone, and returns the number of bytes. */
export async function writeAll(
  destination: Destination,
  chunks: Iterable<Uint8Array>,
  end: boolean,
  waiter: Waiter,
): Promise<number> {
  let sink: Sink | undefined;
  let total = 0;
  try {
    const open = (sink = sinkOf(destination, waiter));
    let turnAt = BYTES_PER_TURN;
    for (const bytes of chunks) {
      if (bytes.length > 0) await waiter.wait(() => open.write(bytes));
      total += bytes.length;
      if (total < turnAt) continue;
      turnAt = total + BYTES_PER_TURN;
      await nextTurn();
    }
    await waiter.wait(() => (end ? open.end() : undefined));
  } catch (thrown) {
    const error = explain(thrown, 'SAVE_FAILED', `Writing to the stream failed after ${total} bytes`);
    if (end) sink?.abandon(error);
    sink?.release(true);
    throw error;
  }
  sink.release(false);
  return total;
}
