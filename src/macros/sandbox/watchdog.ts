import type { MessagePort } from 'node:worker_threads';
import { scriptOf } from './source.js';

/** The cells that both threads share: a number that each `set` changes, and the time then allowed. */
const TURN = 0;
const ALLOWED_MS = 1;
const OVER = -1;
const FOREVER = 2 ** 31 - 1;

/** Self-contained: see `scriptOf`. */
function watch(turnCell: number, allowedCell: number, over: number, forever: number): void {
  const { workerData } = process.getBuiltinModule('node:worker_threads');
  const { cells, pid } = workerData as { cells: Int32Array; pid: number };
  for (let turn; (turn = Atomics.load(cells, turnCell)) !== over;) {
    const allowed = Atomics.load(cells, allowedCell);
    const woken = Atomics.wait(cells, turnCell, turn, allowed === forever ? Infinity : allowed);
    if (woken === 'timed-out' && Atomics.compareExchange(cells, turnCell, turn, over) === turn) {
      process.kill(pid, 'SIGKILL');
    }
  }
}

/** A thread that kills a process when its time is up. Nothing else can end a blocking read from it. */
export class Watchdog {
  private readonly cells = new Int32Array(new SharedArrayBuffer(8));
  private turn: number = 0;

  constructor(pid: number) {
    const { cells } = this;
    cells[ALLOWED_MS] = FOREVER;
    startThread(scriptOf(watch, TURN, ALLOWED_MS, OVER, FOREVER), { cells, pid });
  }

  /** Whether it killed the process. */
  get fired(): boolean {
    return this.turn !== OVER && Atomics.load(this.cells, TURN) === OVER;
  }

  /** Allows this long from now, in place of what was allowed before. */
  set(allowedMs: number): void {
    Atomics.store(this.cells, ALLOWED_MS, Math.min(Math.ceil(allowedMs), FOREVER));
    // With no limit the thread need not be woken. When its old time is over, it sees that the turn has changed.
    this.advance((this.turn + 1) % FOREVER, allowedMs < FOREVER);
  }

  /** Ends the thread. */
  end(): void {
    this.advance(OVER, true);
  }

  private advance(next: number, wakes: boolean): void {
    if (this.turn === OVER || Atomics.compareExchange(this.cells, TURN, this.turn, next) !== this.turn)
      return;
    this.turn = next;
    if (wakes) Atomics.notify(this.cells, TURN);
  }
}

/** Runs a script on a thread that takes none of the host's options, and does not keep it alive. */
export function startThread(script: string, workerData: object, transferList: MessagePort[] = []): void {
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const thread = new Worker(script, { eval: true, workerData, transferList, execArgv: [], env: {} });
  // The only throw is from killing a process that has just ended.
  thread.on('error', () => {}).unref();
}
