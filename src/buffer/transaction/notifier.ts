import type { ChangeEvent, CommittedChanges } from '../change/change-event.js';
import { VipbufError } from '../errors.js';
import { callHook, createHooks, reportError, reportThrow } from '../hooks.js';
import type { BufferHooks } from '../hooks.js';
import { MAX_LISTENER_CHAIN } from '../limits.js';
import type { CommandSource } from './command-source.js';

interface Notice {
  readonly hook: object;
  readonly args: readonly unknown[];
  /** How many events led to this one. */
  readonly generation: number;
  readonly source: CommandSource | undefined;
}

/**
 * Delivers events in the order in which they happened. What a listener does takes effect at once,
 * but its events wait until every listener has had the present one.
 */
export class Notifier {
  readonly hooks: BufferHooks = createHooks();
  /** Told of each change at once, ahead of all listeners. Replaced, never changed in place. */
  observers: readonly ((event: ChangeEvent) => void)[] = [];
  /** Told when a command has ended and every listener has had its events. Replaced, never changed in place. */
  idlers: readonly (() => void)[] = [];
  private owesIdlers: boolean = false;
  /** The generation of the events that are posted now; 0 outside any listener. */
  generation: number = 0;
  /** While it is set, events wait, since other buffers are yet to end the same transaction. */
  held: boolean = false;
  /** Where the command comes from that the `command` hook is telling of. */
  source: CommandSource | undefined = undefined;
  /** Commands run in answer to what listeners themselves did. */
  private echoes: number = 0;
  private queue: Notice[] = [];
  private delivering: CommittedChanges | undefined = undefined;
  private undelivered: CommittedChanges[] = [];

  get wantsChanges(): boolean {
    return this.observers.length > 0 || this.hooks.afterChange.isUsed();
  }

  observe(event: CommittedChanges): void {
    for (const observer of this.observers) {
      try {
        observer(event);
      } catch (thrown) {
        reportThrow(this.hooks, 'An observer of changes', thrown);
      }
    }
  }

  /** Delivers a change ahead of all that waits, without the queue, which a keystroke would notice. */
  deliverChanges(event: CommittedChanges): void {
    this.delivering = event;
    this.generation = 1;
    try {
      callHook(this.hooks, this.hooks.afterChange, [event]);
    } finally {
      this.generation = 0;
      this.delivering = undefined;
    }
  }

  postChanges(event: CommittedChanges): void {
    this.undelivered.push(event);
    this.post(this.hooks.afterChange, [event]);
  }

  post(hook: object, args: readonly unknown[], source?: CommandSource): void {
    this.queue.push({ hook, args, generation: this.generation, source });
  }

  postCall(run: () => void): void {
    this.post({ taps: [{ name: 'onCommit', fn: run }], interceptors: [] }, []);
  }

  /** Called when a listener starts a command. */
  admit(): void {
    // A chain that branches grows wide long before it grows deep.
    if (
      this.generation > MAX_LISTENER_CHAIN ||
      (this.generation > 1 && ++this.echoes > MAX_LISTENER_CHAIN ** 2)
    ) {
      throw new VipbufError(
        'TOO_LARGE',
        `Listeners kept editing in response to each other. Make them stop once the text is right.`,
      );
    }
    this.delivering?.pin();
    for (const event of this.undelivered.splice(0)) event.pin();
  }

  /** Has the idlers called at the end of the next delivery, or of the one under way. */
  noteActivity(): void {
    this.owesIdlers = this.idlers.length > 0;
  }

  deliver(): void {
    if (this.generation > 0 || this.held || (this.queue.length === 0 && !this.owesIdlers)) return;
    try {
      for (let at = 0; at < this.queue.length || this.postIdlers(); at++) {
        const { hook, args, generation, source } = this.queue[at];
        this.source = source;
        this.generation = generation + 1;
        callHook(this.hooks, hook, args);
      }
    } finally {
      this.generation = this.echoes = 0;
      this.source = undefined;
      this.queue = [];
      this.undelivered = [];
    }
  }

  private postIdlers(): boolean {
    if (!this.owesIdlers) return false;
    this.owesIdlers = false;
    for (const idler of this.idlers) this.postCall(idler);
    return this.idlers.length > 0;
  }

  report(who: string, error: unknown): void {
    if (error instanceof VipbufError) reportError(this.hooks, error);
    else reportThrow(this.hooks, who, error);
  }
}
