/** Lets so many run at once, and the rest in the order that they came. */
export class Slots {
  private readonly waiting = new Set<() => void>();

  constructor(private free: number) {}

  /** Waits for a slot, and returns what gives it back. Rejects if `signal` aborts first. */
  async enter(signal: AbortSignal | undefined): Promise<() => void> {
    signal?.throwIfAborted();
    if (this.free > 0) this.free--;
    else await this.wait(signal);
    return () => {
      const [next] = this.waiting;
      if (next) next();
      else this.free++;
    };
  }

  private wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      const end = (): void => {
        this.waiting.delete(admit);
        signal?.removeEventListener('abort', abort);
      };
      const admit = (): void => resolve(end());
      const abort = (): void => {
        end();
        reject(signal?.reason);
      };
      this.waiting.add(admit);
      signal?.addEventListener('abort', abort);
    });
  }
}
