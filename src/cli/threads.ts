// The threads that work on files. Starting one takes as long as listing a few thousand files, so they can be
// started while the files are still being found.
import type { Worker } from 'node:worker_threads';
import { say } from './terminal.js';

/** Work on more files than this is worth a thread for each core. */
export const FEW_FILES: number = 50;

export const coreCount = (): number => process.getBuiltinModule('node:os').availableParallelism();

/** Gives out threads that wait for their job. One that is never taken ends with the process. */
export class Threads {
  private readonly started: Worker[] = [];

  constructor(private readonly hasPlugins: boolean) {}

  startEarly(count: number): void {
    while (this.started.length < count) this.started.push(this.start());
  }

  /** The caller must listen for its events before it yields to the event loop. */
  take(): Worker {
    // One that has already ended would never say so again.
    for (let worker; (worker = this.started.shift());) if (worker.threadId !== -1) return worker;
    return this.start();
  }

  private start(): Worker {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    // The bundle starts quicker, but a plugin imports vipbuf itself and must get the same classes as the thread.
    const entry = this.hasPlugins ? './cli-worker.js' : './cli-standalone-worker.cjs';
    // Without streams of its own, Node opens this process's, and so makes a pipe non-blocking.
    const worker = new Worker(new URL(entry, import.meta.url), { stdout: true, stderr: true });
    for (const stream of [worker.stdout, worker.stderr]) stream.setEncoding('utf8').on('data', say);
    return worker.on('error', () => {});
  }
}
