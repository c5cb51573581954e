import { VipbufError } from '../../buffer/index.js';
import type { ErrorCode, PluginContext, TextBuffer } from '../../buffer/index.js';
import type { MappedLines, SharedArguments } from '../../kit/batch.js';
import { advise } from './advice.js';
import { Boundary } from './boundary.js';
import { columnsOf } from './columns.js';
import { asMacroError, MacroError, messageOf, placeOf } from './errors.js';
import { format } from './format.js';
import { Gate } from './gate.js';
import { readsLastMatch } from './last-match.js';
import { MAX_CALLBACK_DEPTH } from './limits.js';
import { Meter } from './meter.js';
import { KeptCalls } from './mirror/kept-calls.js';
import { Leases } from './mirror/leases.js';
import { mirrorScript } from './mirror/mirror.js';
import { Turn } from './mirror/turn.js';
import { namedCalls } from './named-calls.js';
import type { Job } from './options.js';
import type { Ask, Failure } from './protocol.js';

/** What V8 and QuickJS throw when they refuse an allocation outright. */
const REFUSED_ALLOCATION =
  /^RangeError: (Array buffer allocation failed|Invalid string length|(Map|Set) maximum size)|^InternalError: (out of memory|string too long)/;

/** A search sets its own timer by the deadline, and that may fire a little early. */
const TIMER_SLACK_MS = 5;

/** Below this, the mirror and its messages would take a noticeable share of `memoryMb`. */
const LEAST_MEMORY_FOR_MIRROR_MB = 4;

/** What a macro's function threw, on its way through the command that called it. */
class CallbackError extends VipbufError {
  constructor(
    code: ErrorCode,
    readonly failure: Failure,
  ) {
    super(code, failure.message);
  }
}

/** The host's side of one run. It takes each message as if the macro had written it by hand. */
export class Session {
  readonly meter: Meter;
  /** What the macro has printed. */
  output: string = '';
  readonly boundary: Boundary;
  readonly gate: Gate;
  /** How many of the macro's functions are under way inside commands. */
  callbackDepth: number = 0;
  private readonly leases: Leases;
  private readonly readsLastMatch: boolean;
  private hasMirror: boolean = false;
  private askMacro: Ask | undefined;
  /** The codes of the errors that the macro was given. It cannot fail with another of its choosing. */
  private readonly codes = new Set<string | undefined>(['INVALID_ARGUMENT', 'TIMEOUT']);
  private lastError: unknown;
  private shared: { id: number; values: SharedArguments } | undefined;

  constructor(
    private readonly buffer: TextBuffer,
    readonly context: PluginContext,
    readonly job: Job,
  ) {
    this.meter = new Meter(job, context, buffer);
    this.boundary = new Boundary(buffer, this.meter, (id) => this.proxyOf(id));
    this.gate = new Gate(buffer, job, this.boundary, this.meter);
    this.readsLastMatch = readsLastMatch(job.code);
    this.leases = new Leases(buffer, context, job, (name) => this.gate.mayCall(name), !this.readsLastMatch);
  }

  /** The request that runs the macro. */
  opening(): string {
    const { job, gate } = this;
    return this.boundary.encode('m', [
      job.code,
      job.args,
      gate.joinedNames,
      namedCalls(job.code, gate.names),
      this.readsLastMatch,
    ]);
  }

  /** Says how to reach the macro's functions. */
  connect(askMacro: Ask | undefined): void {
    this.askMacro = askMacro;
  }

  /** Answers one request of the macro. Throws if the macro must stop. */
  serve(request: string): string {
    const turn = new Turn(request);
    this.catchUp(turn);
    const { textVersion } = this.context;
    return this.withLease(turn, textVersion, this.answer(turn.request));
  }

  /** Runs the calls that the mirror kept. The macro has gone on from them, so one that fails ends it. */
  catchUp(turn: Turn): void {
    if (!turn.report) return;
    if (turn.report[0] === 0) return this.meter.checkClock();
    const { buffer, gate, boundary, meter, leases } = this;
    try {
      meter.duringBatch(() =>
        turn.runKept(new KeptCalls(buffer, gate, boundary, meter, leases.names), buffer),
      );
      meter.spend(0);
    } catch (thrown) {
      throw meter.stop(asMacroError(thrown));
    }
  }

  /** Puts a lease before a reply, if the macro is to have one. `textVersion` is that before the call. */
  withLease(turn: Turn, textVersion: number, reply: string): string {
    const called = this.gate.lastCall;
    this.gate.lastCall = undefined;
    if (turn.wantsPage) return `r${this.boundary.encodeUnweighed(this.leases.ahead(turn.report))}`;
    if (turn.isBatch || this.job.memoryMb < LEAST_MEMORY_FOR_MIRROR_MB) return reply;
    const lease = this.leases.next(turn.report, textVersion !== this.context.textVersion, called);
    if (!lease) return reply;
    const text = this.boundary.encodeUnweighed(
      this.hasMirror ? [lease] : [lease, mirrorScript(this.leases.readsAhead)],
    );
    this.hasMirror = true;
    return `k${text.length};${text}${reply}`;
  }

  /** Returns what puts the session back as it is now, for a call that was taken back to be run again. */
  mark(): () => void {
    const { output, shared, boundary } = this;
    const { lastId } = boundary;
    const forgetSpending = this.meter.mark();
    return () => {
      this.output = output;
      this.shared = shared;
      boundary.lastId = lastId;
      forgetSpending();
    };
  }

  /** Performs a request that has no kept calls before it. An empty one only hands those over. */
  answer(request: string): string {
    if (request === '') return 'ru';
    const { meter, boundary, callbackDepth } = this;
    let reply: string;
    try {
      const value = boundary.decode(request, request[0] === 'p' ? 'data' : 'anything');
      if (!Array.isArray(value)) boundary.refuse('A damaged request');
      reply = boundary.encode('r', this.perform(request[0], value as unknown[]));
    } catch (thrown) {
      if (meter.verdict) throw meter.verdict;
      reply = boundary.encode('e', this.failureOf(thrown));
    }
    // A time limit of a command's own can cut short its call of a function, with no unwinding.
    if (this.callbackDepth !== callbackDepth) throw meter.outOfTime();
    meter.spend(0);
    return reply;
  }

  /** The macro's value from its last reply. Throws if it failed. */
  resultOf(reply: string): unknown {
    this.meter.checkClock();
    const value = this.boundary.decode(reply, 'no functions');
    if (reply[0] === 'r') return value;
    const failure = this.checked(value);
    const { message } = failure;
    const place = placeOf(failure, this.job.code);
    if (REFUSED_ALLOCATION.test(message)) {
      throw new MacroError('MACRO_MEMORY', this.meter.outOfMemory().message, place);
    }
    const cause =
      this.lastError instanceof Error && this.lastError.message === message ? this.lastError : undefined;
    const advised = failure.code ? message : advise(message, place, this.job, this.buffer, this.gate.names);
    throw new MacroError(this.codeOf(failure), advised, place, cause);
  }

  close(): void {
    this.askMacro = undefined;
    this.boundary.close((error) => this.context.reportError(error));
  }

  private perform(letter: string, parts: unknown[]): unknown {
    if (letter === 'c') return this.gate.callBuffer(parts.shift(), parts);
    if (letter === 'h') return this.gate.useHandle(parts[0], parts[1], parts[2]);
    return letter === 'p' ? this.print(parts) : this.shared?.values.text;
  }

  private print(values: unknown[]): void {
    const line = format(values);
    if (this.output.length + line.length >= this.meter.heaviest)
      throw this.meter.outOfMemory("The macro's output");
    this.meter.spend(line.length);
    this.output += `${line}\n`;
  }

  private failureOf(thrown: unknown): Failure {
    if (thrown instanceof CallbackError) return { ...thrown.failure, code: thrown.code };
    const code = thrown instanceof VipbufError ? thrown.code : undefined;
    if (code === 'TIMEOUT' && this.meter.timeLeft < TIMER_SLACK_MS) throw this.meter.outOfTime();
    this.codes.add(code);
    this.lastError = thrown;
    return { code, message: messageOf(thrown) };
  }

  /** A failure with fields of the right types. Throws if it says that the isolate met a limit. */
  private checked(value: unknown): Failure {
    const { code, message, stack, token, line, column } = Object(value) as Record<string, unknown>;
    if (code === 'MACRO_MEMORY' && message === '') throw this.meter.outOfMemory();
    if (code === 'TIMEOUT' && message === '') throw this.meter.outOfTime();
    const text = (field: unknown): string | undefined => (typeof field === 'string' ? field : undefined);
    const number = (field: unknown): number | undefined => (typeof field === 'number' ? field : undefined);
    return {
      message: text(message) || 'The macro threw an error without a message.',
      code: text(code),
      stack: text(stack),
      token: number(token),
      line: number(line),
      column: number(column),
    };
  }

  private codeOf({ code }: Failure): ErrorCode {
    return code !== undefined && this.codes.has(code) ? (code as ErrorCode) : 'MACRO_FAILED';
  }

  private proxyOf(id: number): object {
    const batch = (lists: unknown[][], shared?: SharedArguments): unknown[] => {
      if (shared && shared !== this.shared?.values)
        this.shared = { id: (this.shared?.id ?? 0) + 1, values: shared };
      const results: unknown[] = [];
      for (const { count, columns } of columnsOf(lists)) {
        const part = this.callBack('b', [id, count, columns, shared && this.shared?.id]);
        if (!Array.isArray(part) || part.length !== count) return this.boundary.refuse('A damaged reply');
        for (const result of part) results.push(result);
      }
      return results;
    };
    const mapJoined = (text: string, firstLine: number, meanwhile: () => void): MappedLines => {
      // A throw must wait for the reply, or the two sides would disagree on whose turn it is.
      let afterwards = meanwhile;
      const reply = this.callBack('l', [id, text, firstLine], () => {
        afterwards = (): void => {};
        try {
          meanwhile();
        } catch (error) {
          afterwards = (): never => {
            throw error;
          };
        }
      });
      afterwards();
      const [changed, results] = Array.isArray(reply) ? (reply as unknown[]) : [];
      const isWhole =
        Number.isSafeInteger(changed) && (typeof results === 'string' || Array.isArray(results));
      return isWhole ? ([changed, results] as MappedLines) : this.boundary.refuse('A damaged reply');
    };
    const mapApart = (text: string, firstLine: number, count: number): unknown[] | undefined => {
      const [changed, results] = mapJoined(text, firstLine, () => {});
      if (changed === 0) return undefined;
      const list = typeof results === 'string' ? results.split('\n', count + 1) : results;
      return list.length === count ? list : this.boundary.refuse('A damaged reply');
    };
    const callOnce = (...args: unknown[]): unknown => this.callBack('c', [id, args]);
    return Object.assign(callOnce, { batch, mapJoined, mapApart });
  }

  private callBack(letter: string, parts: unknown[], meanwhile?: () => void): unknown {
    const { askMacro, boundary, meter } = this;
    if (!askMacro) {
      throw new VipbufError(
        'INVALID_STATE',
        "A macro's function can be called only while the macro waits for a command.",
      );
    }
    if (this.callbackDepth >= MAX_CALLBACK_DEPTH) {
      throw new VipbufError(
        'TOO_LARGE',
        `A macro's functions are nested ${MAX_CALLBACK_DEPTH} deep in commands. Look for one that calls itself.`,
      );
    }
    meter.spend(0);
    const request = boundary.encode(letter, parts);
    this.callbackDepth++;
    let reply: string;
    try {
      reply = askMacro(request, meanwhile);
    } finally {
      this.callbackDepth--;
    }
    meter.spend(0);
    const value = boundary.decode(reply);
    if (reply[0] === 'r') return value;
    const failure = this.checked(value);
    throw new CallbackError(this.codeOf(failure), failure);
  }
}
