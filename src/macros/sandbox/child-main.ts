// The program of the sandbox's process. Both functions are self-contained: see `scriptOf`.
// It has three pipes: 0 only tells that the host lives, 2 takes its last words, and 3 carries frames.
import type { createCodec } from './codec.js';
import type { createFrames } from './frames.js';
import type { Engine, Frame, FrameKind } from './protocol.js';
import type { createEngine } from './quickjs/in-process.js';
import type { Payload } from './quickjs/payload.js';
import type { createRunner, IsolatedVm } from './runner.js';

/** What the host sends first. */
export interface ChildSetup {
  /** The path of isolated-vm, or QuickJS itself. */
  readonly engine: string | Payload;
  readonly guestScript: string;
}

/** Runs macros until the pipe closes. It never returns to the event loop. */
export function childMain(
  makeFrames: typeof createFrames,
  makeRunner: typeof createRunner,
  makeCodec: typeof createCodec,
  guardScript: string,
): void {
  /** The process may hold Node itself, and beside the isolate's heap two copies of a message that fills it. */
  const BASE_MB = 192;
  const HEAPS = 3;
  const MEASURE_EVERY_MS = 5;
  const { readSync, writeSync } = process.getBuiltinModule('node:fs');
  const { Worker } = process.getBuiltinModule('node:worker_threads');
  const { createRequire } = process.getBuiltinModule('node:module');
  const frames = makeFrames({
    read: (into, offset, length) => readSync(3, into, offset, length, null),
    write: (from, offset, length) => writeSync(3, from, offset, length),
  });

  function die(reason: unknown): never {
    try {
      writeSync(2, `${String(reason)}\n`);
    } finally {
      process.kill(process.pid, 'SIGKILL');
    }
    throw reason;
  }

  /** The letter of the batch that the host has yet to answer, or "". */
  let batchOut = '';
  /** The host's reply to the last batch that asked for a page. */
  let ahead = '';

  function awaitBatch(): void {
    if (batchOut === '') return;
    const { kind, text } = frames.receive(Infinity);
    if (kind !== 'reply') die('The host answered a batch out of turn.');
    if (batchOut === 'P') ahead = text;
    batchOut = '';
  }

  function send(kind: FrameKind, text: string): void {
    // If both sides wrote much at once, neither would get to read.
    if (batchOut === 'P') awaitBatch();
    frames.send(kind, text);
    awaitBatch();
  }

  function exchange(kind: FrameKind, text: string): Frame {
    try {
      if (kind === 'request' && text === 'W') {
        if (batchOut === 'P') awaitBatch();
        return { kind: 'reply', text: ahead };
      }
      send(kind, text);
      // The macro goes on while the host runs a batch, but gets no more than one batch ahead.
      if (kind !== 'request' || (text[0] !== 'D' && text[0] !== 'P')) return frames.receive(Infinity);
      batchOut = text[0];
      return { kind: 'reply', text: '' };
    } catch (error) {
      // After half an exchange, the two sides no longer agree on whose turn it is.
      return die(error);
    }
  }

  function engineOf({ engine, guestScript }: ChildSetup): Engine {
    if (typeof engine !== 'string') {
      const library = new Function(`${engine.script}; return quickjs`)() as {
        createEngine: typeof createEngine;
      };
      return library.createEngine(Buffer.from(engine.wasm, 'base64'), { guestScript, exchange, die });
    }
    const runner = makeRunner(
      createRequire(engine)(engine) as IsolatedVm,
      guestScript,
      makeCodec,
      (request) => {
        let frame = exchange('request', request);
        while (frame.kind !== 'reply') frame = exchange('reply', runner.ask(frame.text));
        return frame.text;
      },
    );
    return runner;
  }

  // The promises are QuickJS's, and wait for no I/O.
  async function serve(engine: Engine, ceilingMb: Int32Array): Promise<never> {
    let [memoryMb, reuseKey] = [0, 0];
    for (let measured = 0; ;) {
      let frame = frames.receive(Infinity);
      // A macro that is run again at once comes with no order before it.
      if (frame.kind === 'control') {
        [memoryMb, reuseKey] = frame.text.split(' ').map(Number);
        await engine.prepare(memoryMb, reuseKey);
      }
      Atomics.store(ceilingMb, 0, BASE_MB + HEAPS * memoryMb);
      Atomics.notify(ceilingMb, 0);
      if (frame.kind === 'control') frame = exchange('control', '');
      const reply = await engine.run(frame.text);
      ahead = '';
      // What one macro left must not count against the next, nor stay with an idle process.
      const isDue = reuseKey === 0 || Date.now() - measured > MEASURE_EVERY_MS;
      if (isDue) measured = Date.now();
      send(isDue && process.memoryUsage.rss() > BASE_MB * 2 ** 20 ? 'control' : 'reply', reply);
      Atomics.store(ceilingMb, 0, 0);
      await engine.prepare(memoryMb, reuseKey);
    }
  }

  try {
    process.title = 'vipbuf-sandbox';
    const ceilingMb = new Int32Array(new SharedArrayBuffer(4));
    new Worker(guardScript, { eval: true, workerData: ceilingMb, execArgv: [] });
    serve(engineOf(JSON.parse(exchange('control', '').text) as ChildSetup), ceilingMb).catch(die);
  } catch (error) {
    die(error);
  }
}

/** A second thread, which works while a macro spins. It ends the process when the host is gone or it grows too big. */
export function guardMain(): void {
  const CHECK_EVERY_MS = 5;
  /** Loading node:net would compete with the first macro for a core, and a short run never needs it. */
  const WATCH_HOST_AFTER_MS = 250;
  const { writeSync } = process.getBuiltinModule('node:fs');
  const ceilingMb = process.getBuiltinModule('node:worker_threads').workerData as Int32Array;
  const { waitAsync } = Atomics as unknown as {
    waitAsync(cells: Int32Array, index: number, value: number): { value: unknown };
  };
  const die = (): unknown => process.kill(process.pid, 'SIGKILL');

  async function watchHost(): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, WATCH_HOST_AFTER_MS));
    const { Socket } = process.getBuiltinModule('node:net');
    new Socket({ fd: 0, readable: true, writable: false }).on('close', die).on('error', die).resume();
  }

  async function watchMemory(): Promise<void> {
    for (;;) {
      await waitAsync(ceilingMb, 0, 0).value;
      await new Promise((resolve) => setTimeout(resolve, CHECK_EVERY_MS));
      const most = Atomics.load(ceilingMb, 0) * 2 ** 20;
      if (most > 0 && process.memoryUsage.rss() > most) return void writeSync(2, 'Out of memory.\n');
    }
  }
  watchHost().catch(die);
  void watchMemory().finally(die);
}
