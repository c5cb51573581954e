import { unavailable } from '../errors.js';
import { guestScript } from '../guest-script.js';
import { MAX_START_MS } from '../limits.js';
import type { Meter } from '../meter.js';
import type { Job } from '../options.js';
import type { Frame } from '../protocol.js';
import { VipbufError } from '../../../buffer/index.js';
import type { FromWorker, ToWorker } from './messages.js';
import { importPayload } from './payload.js';

interface WebWorker {
  onmessage: (event: { data: FromWorker }) => void;
  onerror: (event: { message?: string; preventDefault(): void }) => void;
  postMessage(message: ToWorker): void;
  terminate(): void;
}

const page = globalThis as unknown as {
  Worker: new (url: unknown, options: { name: string }) => WebWorker;
  trustedTypes?: { createPolicy(name: string, rules: object): { createScriptURL(url: string): unknown } };
};

const LONGEST_TIMER_MS = 2 ** 31 - 1;

let blobUrl: string | undefined;
let policy: { createScriptURL(url: string): unknown } | undefined;

/** For a page that requires Trusted Types. The policy never leaves this module. */
function trusted(url: string): unknown {
  try {
    policy ??= page.trustedTypes?.createPolicy('vipbuf', { createScriptURL: (same: string) => same });
  } catch {
    // A page may limit the names of policies and still not require one.
  }
  return policy?.createScriptURL(url) ?? url;
}

/** A Web Worker, which runs one macro at a time. */
export class Thread {
  private static idle: Thread | undefined;
  private readonly worker: WebWorker;
  private readonly inbox: Frame[] = [];
  private wake: (() => void) | undefined;
  /** Set once the worker has ended. */
  private lastWords: string | undefined;

  private constructor(script: string, workerUrl: string | undefined) {
    // A `blob:` URL needs no file beside the page, and so works with any bundler and with none.
    const url =
      workerUrl ?? (blobUrl ??= URL.createObjectURL(new Blob([script], { type: 'text/javascript' })));
    this.worker = new page.Worker(trusted(url), { name: 'vipbuf-sandbox' });
    this.worker.onmessage = ({ data }) => {
      if (data.kind === 'died') this.end(data.text);
      else this.inbox.push(data);
      this.wake?.();
    };
    this.worker.onerror = (event) => {
      event.preventDefault();
      this.end(event.message ?? 'The browser refused its script.');
    };
  }

  /** One that is ready for a macro. */
  static async take({ memoryMb, signal, workerUrl }: Job): Promise<Thread> {
    let thread = Thread.idle;
    Thread.idle = undefined;
    try {
      let setup;
      if (!thread || thread.lastWords !== undefined) {
        const { script, wasm } = await importPayload();
        thread = new Thread(script, workerUrl);
        setup = { wasm, guestScript: guestScript() };
      }
      thread.send({ kind: 'prepare', memoryMb, setup });
      if (!(await thread.wait(MAX_START_MS, signal))) throw new Error(thread.lastWords ?? 'It hung.');
      return thread;
    } catch (error) {
      thread?.end('');
      const advice = `Under a content security policy, allow worker-src blob: and script-src 'wasm-unsafe-eval', or give the option workerUrl.`;
      throw unavailable("The sandbox's Web Worker could not start", error, advice);
    }
  }

  send(message: ToWorker): void {
    this.worker.postMessage(message);
  }

  /** The worker's next frame. Rejects if the macro must stop. */
  async receive(meter: Meter, signal: AbortSignal | undefined): Promise<Frame> {
    let frame;
    while (!(frame = await this.wait(meter.timeLeft, signal))) {
      if (/out of memory/i.test(this.lastWords ?? '')) throw meter.outOfMemory();
      if (this.lastWords !== undefined)
        throw new VipbufError(
          'MACRO_FAILED',
          `The sandbox's worker ended during the macro. ${this.lastWords}`,
        );
      if (meter.timeLeft === 0) throw meter.outOfTime();
    }
    if (frame.text.length > meter.heaviest) throw meter.outOfMemory('A value from the macro');
    return frame;
  }

  /** Keeps the worker for the next macro if it has finished this one, or else ends it. */
  release(isSettled: boolean): void {
    if (isSettled && !Thread.idle) Thread.idle = this;
    else this.end('');
  }

  private async wait(milliseconds: number, signal: AbortSignal | undefined): Promise<Frame | undefined> {
    if (this.inbox.length === 0 && this.lastWords === undefined && !signal?.aborted) {
      let wake!: () => void;
      const woken = new Promise<void>((resolve) => (wake = this.wake = resolve));
      const timer = setTimeout(wake, Math.min(milliseconds + 1, LONGEST_TIMER_MS));
      signal?.addEventListener('abort', wake);
      await woken;
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
    }
    signal?.throwIfAborted();
    return this.inbox.shift();
  }

  private end(lastWords: string): void {
    this.lastWords ??= lastWords;
    this.worker.terminate();
    this.wake?.();
  }
}
