import { check } from '../check.js';

/** The longest delay that `setInterval` takes. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** A repeating timer. It never keeps the process alive, and ends with its plugin. */
export interface Timer {
  /** Milliseconds between ticks. Setting it on a running timer takes effect at once. */
  timeout: number;
  /** Whether it is running. */
  readonly active: boolean;
  /** Starts it, unless it is running. */
  start(): void;
  /** Stops it. */
  stop(): void;
}

export class IntervalTimer implements Timer {
  #timeout: number = 0;
  #tick: (() => void) | undefined;
  #interval: ReturnType<typeof setInterval> | undefined;

  constructor(timeout: number, tick: () => void) {
    this.timeout = timeout;
    this.#tick = tick;
  }

  get timeout(): number {
    return this.#timeout;
  }

  set timeout(timeout: number) {
    this.#timeout = check.count(timeout, 'The timeout', 1, LONGEST_TIMEOUT);
    if (!this.active) return;
    this.stop();
    this.start();
  }

  get active(): boolean {
    return this.#interval !== undefined;
  }

  start(): void {
    if (this.active || !this.#tick) return;
    this.#interval = setInterval(this.#tick, this.#timeout);
    // A browser's timer is a number.
    if (typeof this.#interval === 'object') this.#interval.unref();
  }

  stop(): void {
    clearInterval(this.#interval);
    this.#interval = undefined;
  }

  end(): void {
    this.stop();
    this.#tick = undefined;
  }
}
