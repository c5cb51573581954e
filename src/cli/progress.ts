import { nameOf } from './job.js';
import type { Job } from './job.js';
import type { SharedState } from './shared-state.js';
import { CLEAR_LINE, printable, say } from './terminal.js';

const QUIET_MS = 500;
const TICK_MS = 100;
const SPINNER = '|/-\\';

/** One line on standard error, from when the work has lasted a moment. */
export class Progress {
  private readonly timer: NodeJS.Timeout;
  private ticks: number = 0;
  private isShown: boolean = false;

  constructor(
    private readonly job: Job,
    private readonly shared: SharedState,
    private readonly count: () => [done: number, firstUndone: number],
  ) {
    this.timer = setInterval(() => this.draw(), TICK_MS);
  }

  clear(): void {
    if (this.isShown && this.shared.startProgress()) say(CLEAR_LINE);
    this.isShown = false;
  }

  end(): void {
    clearInterval(this.timer);
    this.clear();
  }

  private draw(): void {
    const { inputs } = this.job;
    const [done, firstUndone] = this.count();
    const elapsedMs = ++this.ticks * TICK_MS;
    // Someone may be typing the input.
    const input = inputs[firstUndone];
    if (elapsedMs < QUIET_MS || input?.size === undefined || !this.shared.startProgress()) return;
    const count = `${done} of ${inputs.length} ${inputs.length === 1 ? 'file' : 'files'}`;
    const spinner = SPINNER[this.ticks % SPINNER.length];
    const line = `${spinner} ${count}, ${Math.floor(elapsedMs / 1000)} s: ${printable(nameOf(input))}`;
    // With wrapping off, a long name cannot spill onto a second line that would never be cleared.
    say(`${CLEAR_LINE}\x1b[?7l${line}\x1b[?7h`);
    this.isShown = true;
  }
}
