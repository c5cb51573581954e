import type { MessagePort } from 'node:worker_threads';
import { scriptOf } from './source.js';

// The cells that both threads share: a number that each `set` changes, the time then allowed, and whether
// the thread sleeps until it is woken.
const TURN = 0;
const ALLOWED_MS = 1;
const IS_PARKED = 2;
const OVER = -1;
const FOREVER = 2 ** 31 - 1;
/** Waking the thread costs as much as a small macro. So while macros keep coming, it looks by itself this often. */
const TICK_MS = 20;
/** A limit from this length on may start a tick late. */
const LONG_LIMIT_MS = 500;

/** Self-contained: see `scriptOf`. */
function watch(
  turnCell: number,
  allowedCell: number,
  parkedCell: number,
  over: number,
  forever: number,
  tickMs: number,
): void {
  const { workerData } = process.getBuiltinModule('node:worker_threads');
  const { cells, pid } = workerData as { cells: Int32Array; pid: number };
  for (let turn; (turn = Atomics.load(cells, turnCell)) !== over;) {
    const allowed = Atomics.load(cells, allowedCell);
    Atomics.store(cells, parkedCell, 0);
    if (Atomics.wait(cells, turnCell, turn, Math.min(allowed, tickMs)) !== 'timed-out') continue;
    Atomics.store(cells, parkedCell, 1);
    const woken = Atomics.wait(cells, turnCell, turn, allowed === forever ? Infinity : allowed - tickMs);
    if (woken === 'timed-out' && Atomics.compareExchange(cells, turnCell, turn, over) === turn) {
      process.kill(pid, 'SIGKILL');
    }
  }
}

/** A thread that kills a process when its time is up. Nothing else can end a blocking read from it. */
export class Watchdog {
  private readonly cells = new Int32Array(new SharedArrayBuffer(12));
  private turn: number = 0;

  constructor(pid: number) {
    const { cells } = this;
    cells[ALLOWED_MS] = FOREVER;
    startThread(scriptOf(watch, TURN, ALLOWED_MS, IS_PARKED, OVER, FOREVER, TICK_MS), { cells, pid });
  }

  /** Whether it killed the process. */
  get fired(): boolean {
    return this.turn !== OVER && Atomics.load(this.cells, TURN) === OVER;
  }

  /** Allows this long from now, in place of what was allowed before. */
  set(allowedMs: number): void {
    Atomics.store(this.cells, ALLOWED_MS, Math.min(Math.ceil(allowedMs), FOREVER));
    if (!this.advance((this.turn + 1) % FOREVER)) return;
    // With no limit the thread need not be woken. When its old time is over, it sees that the turn has changed.
    const mustWake = allowedMs < (Atomics.load(this.cells, IS_PARKED) ? FOREVER : LONG_LIMIT_MS);
    if (mustWake) Atomics.notify(this.cells, TURN);
  }

  /** Ends the thread. */
  end(): void {
    if (this.advance(OVER)) Atomics.notify(this.cells, TURN);
  }

  private advance(next: number): boolean {
    if (this.turn === OVER || Atomics.compareExchange(this.cells, TURN, this.turn, next) !== this.turn)
      return false;
    this.turn = next;
    return true;
  }
}

/** Runs a script on a thread that takes none of the host's options, and does not keep it alive. */
export function startThread(script: string, workerData: object, transferList: MessagePort[] = []): void {
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const thread = new Worker(script, { eval: true, workerData, transferList, execArgv: [], env: {} });
  // The only throw is from killing a process that has just ended.
  thread.on('error', () => {}).unref();
}
