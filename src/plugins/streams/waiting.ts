import { VipbufError } from '../../buffer/index.js';

/**
 * Waits that can be cut short. `Promise.race` with a promise that lasts as long as the stream would
 * keep a reaction for each chunk.
 */
export class Waiter {
  private reason: { readonly error: unknown } | undefined;
  private interrupt: ((error: unknown) => void) | undefined;
  private readonly abort = (): void =>
    this.stop(new VipbufError('ABORTED', 'The stream was aborted.', { cause: this.signal?.reason }));

  constructor(private readonly signal: AbortSignal | undefined) {
    if (signal?.aborted) this.abort();
    signal?.addEventListener('abort', this.abort);
  }

  /** Makes the present wait, and each later one, fail with this error. */
  stop(error: unknown): void {
    this.reason ??= { error };
    this.interrupt?.(this.reason.error);
  }

  /** Starts some work, unless stopped, and waits for it. */
  wait<T>(start: () => T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.reason) return reject(this.reason.error);
      this.interrupt = reject;
      Promise.resolve(start()).then(resolve, reject);
    });
  }

  release(): void {
    this.signal?.removeEventListener('abort', this.abort);
  }
}
