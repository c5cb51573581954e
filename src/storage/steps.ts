// Long work is written once, as a generator, and run either at a stretch or between other events.
import { check, VipbufError } from '../buffer/index.js';
import { io } from './io.js';

/** How far long work has come. */
export interface FileProgress {
  /** The bytes that are done. */
  readonly done: number;
  /** The bytes in all. For a save it is an estimate until the end. */
  readonly total: number;
}

/** How to watch and stop long work. */
export interface FileTaskOptions {
  /** Stops the work, which then fails with `ABORTED`. */
  readonly signal?: AbortSignal;
  /** Called from time to time during the work, and at its end. */
  readonly onProgress?: (progress: FileProgress) => void;
}

/** A point at which work may pause: to tell of progress, to wait for the disk, or to let others run. */
export type Pause = FileProgress | { readonly writeBack: string } | 'wait' | undefined;
export type Steps<T = void> = Generator<Pause, T, void>;

const STRETCH_MS = 8;

const isProgress = (pause: Pause): pause is FileProgress => typeof pause === 'object' && 'done' in pause;

/** A throw from `onProgress` stops the steps, which clean up. */
export function runNow<T>(steps: Steps<T>, onProgress?: FileTaskOptions['onProgress']): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    try {
      if (isProgress(step.value)) onProgress?.(step.value);
    } catch (error) {
      steps.throw(error);
    }
  }
}

export function checkTaskOptions({ signal, onProgress }: FileTaskOptions): void {
  if (signal !== undefined && typeof signal?.aborted !== 'boolean')
    check.fail('signal', 'an AbortSignal', signal);
  if (onProgress !== undefined) check.callback(onProgress, 'onProgress');
}

/** Runs steps in short stretches, between other events. They must pause once before they do anything. */
export class Task<T> {
  readonly result: Promise<T>;
  /** Whether a step is being taken, so that the caller is one of its listeners. */
  isRunning: boolean = false;
  private outcome: { value: T } | { error: unknown } | undefined;
  private progress: FileProgress | undefined;

  constructor(
    private readonly steps: Steps<T>,
    private readonly options: FileTaskOptions,
    /** Called as soon as the steps end, with whether they ended well. */
    private readonly onEnd: (succeeded: boolean) => void = () => {},
  ) {
    // Steps that have not begun could not clean up when they are aborted.
    this.steps.next();
    this.result = Promise.resolve().then(() => this.run());
  }

  /** Does the rest of the work now. Its outcome still goes to `result`. */
  finish(): void {
    while (!this.outcome) this.advance(() => this.steps.next());
  }

  private async run(): Promise<T> {
    const { signal, onProgress } = this.options;
    while (!this.outcome) {
      try {
        if (signal?.aborted)
          throw new VipbufError('ABORTED', 'The work was aborted.', { cause: signal.reason });
        const pause = this.stretch();
        if (this.progress) onProgress?.(this.progress);
        if (this.outcome) break;
        if (typeof pause === 'object' && 'writeBack' in pause) await io.writeBack(pause.writeBack);
        else if (pause === 'wait') await new Promise((resume) => setTimeout(resume, STRETCH_MS));
        // Jest's jsdom environment has no setImmediate.
        else await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
      } catch (error) {
        if (!this.outcome) this.advance(() => this.steps.throw(error));
        this.finish();
      }
    }
    const outcome = this.outcome as { value: T } | { error: unknown };
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }

  private stretch(): Pause {
    const until = performance.now() + STRETCH_MS;
    for (;;) {
      const pause = this.advance(() => this.steps.next());
      if (isProgress(pause)) this.progress = pause;
      if (this.outcome || (pause && !isProgress(pause)) || performance.now() > until) return pause;
    }
  }

  private advance(resume: () => IteratorResult<Pause, T>): Pause {
    this.isRunning = true;
    try {
      const step = resume();
      if (!step.done) return step.value;
      this.outcome = { value: step.value };
    } catch (error) {
      this.outcome = { error };
    } finally {
      this.isRunning = false;
    }
    this.onEnd('value' in this.outcome);
    return undefined;
  }
}
