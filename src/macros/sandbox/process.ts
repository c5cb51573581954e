import { VipbufError } from '../../buffer/index.js';
import type { Budget } from '../../buffer/index.js';
import { childMain, guardMain } from './child-main.js';
import type { ChildSetup } from './child-main.js';
import { createCodec } from './codec.js';
import { asMacroError, unavailable } from './errors.js';
import { createFrames } from './frames.js';
import type { FrameKind, Frames } from './frames.js';
import { guestScript, isolatedVmPath } from './isolate.js';
import { MAX_START_MS } from './limits.js';
import { DirectLink } from './link.js';
import type { Launch, Link } from './link.js';
import { RelayLink } from './relay-link.js';
import { createRunner } from './runner.js';
import type { Session } from './session.js';
import { scriptOf } from './source.js';

/** A process that was idle answers at once, or is replaced. */
const WAKE_MS = 500;

/** What V8, isolated-vm and the guard thread say as they end a process that has too little memory. */
const OUT_OF_MEMORY =
  /out of memory|is_heap_oom|\bOOM\b|invalid (size|array length|table size)|allocation failed|bad_alloc/i;

function launch(): Launch {
  const { execPath, versions } = process;
  return {
    command: execPath,
    args: ['--no-node-snapshot', '-e', scriptOf(childMain, createFrames, createRunner, createCodec)],
    options: {
      // It must not keep the host's folder in use.
      cwd: process.getBuiltinModule('node:path').parse(execPath).root,
      env: versions.electron ? { ELECTRON_RUN_AS_NODE: '1' } : {},
      stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
      windowsHide: true,
    },
  };
}

/** Work that pauses wherever it would wait for the process, so that `Do` can block there and `DoAsync` can await. */
type Steps<Result> = Generator<void, Result>;

/** An isolate in a child process, which runs one macro at a time. */
export class ProcessSandbox {
  private static idle: ProcessSandbox | undefined;
  private readonly link: Link;
  private readonly frames: Frames;
  private setup: ChildSetup | undefined;
  /** Whether the process has answered all that it was asked, and so can take another macro. */
  private settled: boolean = false;

  private constructor() {
    const guardScript = scriptOf(guardMain);
    this.setup = { isolatedVmPath: isolatedVmPath(), guestScript: guestScript(), guardScript };
    try {
      this.link = process.platform === 'win32' ? new RelayLink(launch()) : new DirectLink(launch());
    } catch (error) {
      throw unavailable(error);
    }
    this.frames = createFrames(this.link);
  }

  /** One that is ready for a macro. */
  static take(memoryMb: number): ProcessSandbox {
    for (;;) {
      const sandbox = ProcessSandbox.idleOrNew();
      if (sandbox.drive(sandbox.wake(memoryMb))) return sandbox;
    }
  }

  static async takeAsync(memoryMb: number, signal: AbortSignal | undefined): Promise<ProcessSandbox> {
    for (;;) {
      signal?.throwIfAborted();
      const sandbox = ProcessSandbox.idleOrNew();
      if (await sandbox.driveAsync(sandbox.wake(memoryMb), signal)) return sandbox;
    }
  }

  private static idleOrNew(): ProcessSandbox {
    const sandbox = ProcessSandbox.idle ?? new ProcessSandbox();
    ProcessSandbox.idle = undefined;
    return sandbox;
  }

  start(session: Session, outer: Budget | undefined): void {
    session.meter.start(outer);
    this.link.allow(session.meter.timeLeft);
  }

  /** Runs the macro, and returns its last reply. */
  run(session: Session, opening: string): string {
    return this.drive(this.converse(session, opening));
  }

  /** Like `run`. Each stretch of work between two waits is done through `within`. */
  runAsync(session: Session, opening: string, within: <T>(work: () => T) => T): Promise<string> {
    return this.driveAsync(this.converse(session, opening), session.job.signal, (work) => {
      try {
        return within(work);
      } finally {
        session.connect(undefined);
      }
    });
  }

  /** Keeps the process for the next macro, or ends it. */
  release(): void {
    this.link.allow(Infinity);
    if (this.settled && !ProcessSandbox.idle) ProcessSandbox.idle = this;
    else this.link.kill();
  }

  private drive<Result>(steps: Steps<Result>): Result {
    return this.link.blocking(() => {
      for (;;) {
        const step = steps.next();
        if (step.done) return step.value;
      }
    });
  }

  private async driveAsync<Result>(
    steps: Steps<Result>,
    signal: AbortSignal | undefined,
    within = <T>(work: () => T): T => work(),
  ): Promise<Result> {
    const abort = (): void => this.link.allow(0);
    signal?.addEventListener('abort', abort);
    try {
      for (;;) {
        if (signal?.aborted) this.link.kill();
        signal?.throwIfAborted();
        const step = within(() => this.link.blocking(() => steps.next()));
        if (step.done) return step.value;
        if (!this.frames.hasPending()) await this.link.readable();
      }
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  /** Has the process make a context. Says false if it ended or hung while idle. */
  private *wake(memoryMb: number): Steps<boolean> {
    const { frames, link, setup } = this;
    this.setup = undefined;
    this.settled = false;
    link.allow(setup ? MAX_START_MS : WAKE_MS);
    try {
      if (setup) {
        yield;
        frames.receive(0);
        frames.send('control', JSON.stringify(setup));
      }
      frames.send('control', String(memoryMb));
      yield;
      frames.receive(0);
      link.allow(Infinity);
      // The answer may have come in time, while the event loop was busy with other things.
      if (link.timedOut) link.kill();
      return !link.timedOut;
    } catch {
      const reason = link.lastWords().trim() || 'its process ended or hung.';
      link.kill();
      if (setup) throw unavailable(reason);
      return false;
    }
  }

  private *converse(session: Session, opening: string): Steps<string> {
    const askMacro = (request: string, meanwhile?: () => void): string => {
      this.send(session, 'request', request);
      meanwhile?.();
      for (;;) {
        const reply = this.takeTurn(session);
        if (reply !== undefined) return reply;
      }
    };
    this.send(session, 'request', opening);
    for (;;) {
      yield;
      session.connect(askMacro);
      const reply = this.takeTurn(session);
      if (reply === undefined) continue;
      this.settled = true;
      return reply;
    }
  }

  /** Returns the macro's next message if it is a reply, and answers it if it is a request. */
  private takeTurn(session: Session): string | undefined {
    const { meter } = session;
    let frame;
    try {
      frame = this.frames.receive(meter.heaviest);
    } catch (error) {
      throw error instanceof RangeError ? meter.outOfMemory('A value from the macro') : this.lost(session);
    }
    if (frame.kind === 'reply') return frame.text;
    try {
      this.send(session, 'reply', session.serve(frame.text));
    } catch (error) {
      // The macro still waits for its answer, so no command on the way out may carry on.
      throw meter.stop(asMacroError(error));
    }
    return undefined;
  }

  private send(session: Session, kind: FrameKind, text: string): void {
    try {
      this.frames.send(kind, text);
    } catch {
      throw this.lost(session);
    }
  }

  private lost({ meter }: Session): VipbufError {
    if (this.link.timedOut) return meter.outOfTime();
    const words = this.link.lastWords().trim();
    if (OUT_OF_MEMORY.test(words)) return meter.outOfMemory();
    const reason = words.split('\n')[0] || 'It was killed from outside, or crashed.';
    return meter.stop(
      new VipbufError('MACRO_FAILED', `The sandbox's process ended during the macro. ${reason}`),
    );
  }
}
