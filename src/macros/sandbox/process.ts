import { VipbufError } from '../../buffer/index.js';
import type { Budget } from '../../buffer/index.js';
import type { ChildSetup } from './child-main.js';
import { asMacroError, noIsolatedVm, unavailable } from './errors.js';
import { createFrames } from './frames.js';
import type { Frames } from './frames.js';
import { guestScript } from './guest-script.js';
import { isolatedVmPath, launchOf, ownRuntime, programOf } from './launch.js';
import type { Program } from './launch.js';
import { MAX_START_MS } from './limits.js';
import { DirectLink } from './link.js';
import type { Link } from './link.js';
import type { Job } from './options.js';
import type { FrameKind } from './protocol.js';
import { loadPayload } from './quickjs/payload.js';
import { RelayLink } from './relay-link.js';
import { reuseKeyOf } from './reuse/index.js';
import type { Session } from './session.js';

/** A process that was idle answers at once, or is replaced. */
const WAKE_MS = 500;
/** A process that has run the same macro this recently is not asked whether it still lives. */
const STILL_AWAKE_MS = 20;
/** Without that question the clock may start before the context is ready, which only a short limit would notice. */
const SHORT_LIMIT_MS = 1000;

/** What V8, isolated-vm and the guard thread say as they end a process that has too little memory. */
const OUT_OF_MEMORY =
  /out of memory|is_heap_oom|\bOOM\b|invalid (size|array length|table size)|allocation failed|bad_alloc/i;

/** Why isolated-vm does not load, by the program that tried. */
const withoutIsolatedVm = new Map<string, unknown>();

function notStarted({ command }: Program, reason: unknown): VipbufError {
  const advice = 'Give the option execPath the path of Node, Bun or Deno.';
  return unavailable(`The sandbox's process could not start from ${command}`, reason, advice);
}

/** Where isolated-vm is, or nothing if the macro is to run on QuickJS. */
function chooseEngine({ engine }: Job, { command, runtime }: Program): string | undefined {
  if (engine === 'quickjs') return undefined;
  if (!withoutIsolatedVm.has(command)) {
    try {
      return isolatedVmPath(runtime);
    } catch (error) {
      withoutIsolatedVm.set(command, error);
    }
  }
  if (engine === 'isolated-vm') throw noIsolatedVm(withoutIsolatedVm.get(command));
  return undefined;
}

/** Work that pauses wherever it would wait for the process, so that `Do` can block there and `DoAsync` can await. */
type Steps<Result> = Generator<void, Result>;

/** A child process, which runs one macro at a time. */
export class ProcessSandbox {
  /** At most one for each engine: under the path of isolated-vm, or under nothing for QuickJS. */
  private static readonly idle = new Map<string | undefined, ProcessSandbox>();
  private readonly link: Link;
  private readonly frames: Frames;
  private isNew: boolean = true;
  /** Whether the process has answered all that it was asked, and so can take another macro. */
  private settled: boolean = false;
  private isTooBig: boolean = false;
  /** The memory limit and the reuse key that the process was last given, and when it ended its last macro. */
  private order: string = '';
  private idleSince: number = 0;

  private constructor(
    private readonly program: Program,
    private readonly isolatedVm: string | undefined,
  ) {
    try {
      // Only Node on Unix has a file descriptor for a child's pipe.
      const isDirect = process.platform !== 'win32' && ownRuntime() === 'node';
      this.link = new (isDirect ? DirectLink : RelayLink)(launchOf(program));
    } catch (error) {
      throw notStarted(program, error);
    }
    this.frames = createFrames(this.link);
  }

  /** One that is ready for a macro. */
  static take(job: Job): ProcessSandbox {
    for (;;) {
      const sandbox = ProcessSandbox.idleOrNew(job);
      if (sandbox.drive(sandbox.wake(job))) return sandbox;
    }
  }

  static async takeAsync(job: Job): Promise<ProcessSandbox> {
    for (;;) {
      job.signal?.throwIfAborted();
      const sandbox = ProcessSandbox.idleOrNew(job);
      if (await sandbox.driveAsync(sandbox.wake(job), job.signal)) return sandbox;
    }
  }

  private static idleOrNew(job: Job): ProcessSandbox {
    const program = programOf(job.execPath);
    const isolatedVm = chooseEngine(job, program);
    const idle = ProcessSandbox.idle.get(isolatedVm);
    ProcessSandbox.idle.delete(isolatedVm);
    if (idle?.program.command === program.command && idle.program.timeZone === program.timeZone) return idle;
    idle?.link.kill();
    return new ProcessSandbox(program, isolatedVm);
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
    const { idle } = ProcessSandbox;
    this.idleSince = performance.now();
    if (this.settled && !this.isTooBig && !idle.has(this.isolatedVm)) idle.set(this.isolatedVm, this);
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

  /** Has the process make a context. Says false if it ended or hung while idle, or could not load isolated-vm. */
  private *wake(job: Job): Steps<boolean> {
    const { frames, link, isNew, isolatedVm } = this;
    const reuseKey = isolatedVm ? reuseKeyOf(job) : 0;
    const order = `${job.memoryMb} ${reuseKey}`;
    let isLoading = false;
    this.isNew = this.settled = false;
    const isRepeat = reuseKey > 0 && order === this.order && job.timeoutMs >= SHORT_LIMIT_MS;
    if (isRepeat && performance.now() - this.idleSince < STILL_AWAKE_MS) return true;
    this.order = order;
    link.allow(isNew ? MAX_START_MS : WAKE_MS);
    try {
      if (isNew) {
        const setup: ChildSetup = {
          engine: isolatedVm ?? loadPayload(),
          guestScript: guestScript(),
        };
        yield;
        frames.receive(0);
        isLoading = true;
        frames.send('control', JSON.stringify(setup));
      }
      frames.send('control', order);
      yield;
      frames.receive(0);
      link.allow(Infinity);
      // The answer may have come in time, while the event loop was busy with other things.
      if (link.timedOut) link.kill();
      return !link.timedOut;
    } catch (error) {
      const reason = link.lastWords().trim() || (link.timedOut ? 'It hung.' : error);
      link.kill();
      // A build for another Node may crash the process as it loads, and not only throw.
      if (isLoading && isolatedVm && !link.timedOut) withoutIsolatedVm.set(this.program.command, reason);
      else if (isNew) throw notStarted(this.program, reason);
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
    if (frame.kind === 'control') this.isTooBig = true;
    if (frame.kind !== 'request') return frame.text;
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
