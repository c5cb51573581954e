import type { Socket } from 'node:net';
import type { MessagePort } from 'node:worker_threads';
import { Inbox } from './link.js';
import type { Launch, Link } from './link.js';
import { scriptOf } from './source.js';
import { startThread } from './watchdog.js';

/** Bytes from the process, or its last words once it has ended. */
type Delivery = Uint8Array | string;

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The thread that owns the process. Closing the port kills that. Self-contained: see `scriptOf`. */
function relay(): void {
  const { workerData } = process.getBuiltinModule('node:worker_threads');
  const { launch, port, bell } = workerData as { launch: Launch; port: MessagePort; bell: Int32Array };
  const deliver = (delivery: Delivery): void => {
    port.postMessage(delivery);
    Atomics.add(bell, 0, 1);
    Atomics.notify(bell, 0);
  };
  const child = process
    .getBuiltinModule('node:child_process')
    .spawn(launch.command, launch.args, launch.options);
  const pipe = child.stdio[3] as Socket;
  let words = '';
  for (const stream of child.stdio) stream?.on('error', () => {});
  child.stderr?.on('data', (chunk: Buffer) => (words += chunk));
  child.on('error', (error) => deliver(error.message));
  child.on('close', () => deliver(words));
  pipe.on('data', deliver);
  port.on('message', (bytes: Uint8Array) => pipe.write(bytes));
  port.on('close', () => child.kill('SIGKILL'));
}

/** For Windows, where a child's pipe has no file descriptor: a thread passes the bytes on, which is slower. */
export class RelayLink implements Link {
  timedOut: boolean = false;
  private readonly threads = process.getBuiltinModule('node:worker_threads');
  private readonly port: MessagePort;
  /** Counts deliveries, so that a blocked reader can wait for the next. */
  private readonly bell = new Int32Array(new SharedArrayBuffer(4));
  private readonly inbox = new Inbox();
  private deadline: number = Infinity;
  /** Set once the process has ended. */
  private words: string | undefined;
  private wake: (() => void) | undefined;

  constructor(launch: Launch) {
    const { port1, port2 } = new this.threads.MessageChannel();
    startThread(scriptOf(relay), { launch, port: port2, bell: this.bell }, [port2]);
    this.port = port1.on('message', (delivery: Delivery) => this.accept(delivery));
    port1.unref();
  }

  allow(milliseconds: number): void {
    this.deadline = performance.now() + milliseconds;
    if (milliseconds === 0) this.wake?.();
  }

  blocking<T>(work: () => T): T {
    return work();
  }

  read(into: Buffer, offset: number, length: number): number {
    while (this.isSilent()) {
      const rung = Atomics.load(this.bell, 0);
      const received = this.threads.receiveMessageOnPort(this.port);
      if (received) this.accept(received.message as Delivery);
      else Atomics.wait(this.bell, 0, rung, this.deadline - performance.now());
    }
    return this.inbox.read(into, offset, length);
  }

  write(from: Buffer, offset: number, length: number): number {
    const bytes = new Uint8Array(from.subarray(offset, offset + length));
    this.port.postMessage(bytes, [bytes.buffer]);
    return length;
  }

  async readable(): Promise<void> {
    while (this.isSilent()) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        timer = setTimeout(resolve, Math.min(this.deadline - performance.now() + 1, LONGEST_TIMER_MS));
      });
      clearTimeout(timer);
    }
  }

  lastWords(): string {
    return this.words ?? '';
  }

  kill(): void {
    this.words ??= '';
    this.port.close();
  }

  private accept(delivery: Delivery): void {
    if (typeof delivery === 'string') this.words ??= delivery;
    else this.inbox.chunks.push(delivery);
    this.wake?.();
  }

  /** Whether there is nothing to read yet, but may be. */
  private isSilent(): boolean {
    if (this.inbox.chunks.length > 0 || this.words !== undefined) return false;
    this.timedOut = performance.now() >= this.deadline;
    if (this.timedOut) this.kill();
    return !this.timedOut;
  }
}
