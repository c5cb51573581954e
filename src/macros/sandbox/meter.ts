import { VipbufError } from '../../buffer/index.js';
import type { Budget, PluginContext, TextBuffer } from '../../buffer/index.js';
import { CAN_WATCH_HEAP, heapHasRoom, HeapWatch } from './heap.js';
import { MAX_MESSAGE_LENGTH, MEGABYTE } from './limits.js';
import type { Job } from './options.js';

/** About what the host holds for one edit, besides its text, until the macro ends. */
const EDIT_BYTES = 256;

/** Reading the clock costs more than a small edit, so small spendings share one reading. */
const SMALL_SPENDING = 1024;
const HEAP_CHECK_EVERY_MS = 20;

/** The limits of one run. Once one is passed it stays passed, so catching its error gains a macro nothing. */
export class Meter implements Budget {
  deadline: number = Infinity;
  /** Why the macro must stop. */
  verdict: VipbufError | undefined;
  /** The bytes that the host holds for it, with a unit of text as one. */
  held: number = 0;
  /** The most that one message, or all that is printed, may weigh. */
  readonly heaviest: number;
  /** In a page, tries a regex that may run away in the worker first. */
  rehearse: Budget['rehearse'];
  private firstVersion: number;
  private readonly mostHeld: number;
  private unclocked: number = 0;
  private isInBatch: boolean = false;
  private nextHeapCheck: number = Infinity;
  private heldAtHeapCheck: number = 0;
  private heap: HeapWatch | undefined;

  constructor(
    private readonly job: Job,
    private readonly context: Pick<PluginContext, 'textVersion'>,
    private readonly buffer: TextBuffer,
  ) {
    this.firstVersion = context.textVersion;
    this.mostHeld = job.hostMemoryMb * MEGABYTE;
    this.heaviest = Math.min(job.memoryMb * MEGABYTE, MAX_MESSAGE_LENGTH);
  }

  /** Starts the clock. A macro inside another gets no more time than that one has left. */
  start(outer: Budget | undefined): void {
    const now = performance.now();
    this.deadline = Math.min(now + this.job.timeoutMs, outer?.deadline ?? Infinity);
    this.nextHeapCheck = now + HEAP_CHECK_EVERY_MS;
  }

  get timeLeft(): number {
    return Math.max(0, this.deadline - performance.now());
  }

  allows(name: string): boolean {
    const { allow, readOnly } = this.job;
    // The engine refuses edits by itself. A command declares any other change that readOnly forbids.
    return (allow?.has(name) ?? true) && !(readOnly && this.buffer.GetCommands().get(name)?.traits?.writes);
  }

  spend(units: number): void {
    if (this.verdict) throw this.verdict;
    this.held += units;
    const held = this.held + (this.context.textVersion - this.firstVersion) * EDIT_BYTES;
    if (held > this.mostHeld) {
      const message = `The macro made the buffer hold more than ${this.job.hostMemoryMb} MB. Raise hostMemoryMb if it needs more.`;
      throw this.stop(new VipbufError('MACRO_MEMORY', message));
    }
    // A spending of 0 may stand for any amount of work, except in a batch.
    if ((units > 0 || this.isInBatch) && (this.unclocked += units + 16) < SMALL_SPENDING) return;
    this.unclocked = 0;
    const now = performance.now();
    if (now >= this.deadline) throw this.outOfTime();
    if (now >= this.nextHeapCheck || held > this.heldAtHeapCheck + MEGABYTE) this.checkHeap(now, held);
  }

  reserve(bytes: number): void {
    if (bytes > MEGABYTE && CAN_WATCH_HEAP && !heapHasRoom(bytes)) throw this.outOfHeap();
  }

  /** Use this in place of `spend(0)` where no call can have used memory. It leaves out the heap's check, which is slow to load. */
  checkClock(): void {
    if (this.verdict) throw this.verdict;
    if (performance.now() >= this.deadline) throw this.outOfTime();
  }

  /** Runs the calls of a batch. They are many and quick, so the clock is read only once for some dozens of them. */
  duringBatch(work: () => void): void {
    this.isInBatch = true;
    try {
      work();
    } finally {
      this.isInBatch = false;
    }
  }

  /** Returns what forgets all that is spent from now on, for a call that was taken back to be run again. */
  mark(): () => void {
    const { held } = this;
    const edits = this.context.textVersion - this.firstVersion;
    return () => {
      this.held = held;
      this.firstVersion = this.context.textVersion - edits;
    };
  }

  /** Gives the reason to stop, unless there is one, and returns the one that holds. */
  stop(reason: VipbufError): VipbufError {
    // Until its stack is read, an error keeps alive the objects whose methods were running, which may be huge.
    void reason.stack;
    return (this.verdict ??= reason);
  }

  outOfTime(): VipbufError {
    const message = `The macro ran for more than ${this.job.timeoutMs} ms. Raise timeoutMs if it needs longer.`;
    return this.stop(new VipbufError('TIMEOUT', message));
  }

  outOfMemory(what: string = 'The macro'): VipbufError {
    const message = `${what} needs more than ${this.job.memoryMb} MB. Work in smaller parts, or raise memoryMb.`;
    return this.stop(new VipbufError('MACRO_MEMORY', message));
  }

  /** The last defence, for what the estimates miss and for limits set higher than the host can bear. */
  private checkHeap(now: number, held: number): void {
    this.nextHeapCheck = now + HEAP_CHECK_EVERY_MS;
    this.heldAtHeapCheck = held;
    if (CAN_WATCH_HEAP && (this.heap ??= new HeapWatch()).isFull(held)) throw this.outOfHeap();
  }

  private outOfHeap(): VipbufError {
    const message =
      "The macro needs more than the host's heap has left. Do less in one macro, or raise --max-old-space-size.";
    return this.stop(new VipbufError('MACRO_MEMORY', message));
  }
}
