import { check, VipbufError } from '../buffer/index.js';
import type { ErrorCode, PluginContext, Snapshot, TextBuffer } from '../buffer/index.js';
import { isGroupCommand } from './macro.js';
import { OnePass } from './one-pass.js';
import type { Call, Program } from './program.js';
import { tapForNow } from './tap.js';
import { UnvisitedLines } from './unvisited-lines.js';

/** How often, and where, a macro is played. */
export interface PlayOptions {
  /** How many times to play the macro, at most. The default is 1, or no limit with `untilFailure`. */
  readonly times?: number;
  /**
   * Repeats the macro until a search or a movement fails. It also stops after a round that neither edits nor
   * moves.
   */
  readonly untilFailure?: boolean;
  /**
   * Plays the macro at the start of each line. If it fails on a line, it goes on to the next. It skips lines
   * that it adds itself, and an empty last line.
   */
  readonly eachLine?: boolean;
}

/** What playing a macro did. */
export interface PlayResult {
  /** How many times the macro ran to its end. */
  readonly rounds: number;
}

/** Rounds that `untilFailure` plays beyond one for each character of the text, before it gives up. */
export const MAX_SPARE_ROUNDS: number = 100_000;

/** The edits of so many rounds are folded into one. Those of the first so many are kept apart. */
const ROUNDS_IN_A_BATCH = 2000;

type Context = Pick<PluginContext, 'transaction' | 'textVersion' | 'budget'>;

const MISUSES: readonly ErrorCode[] = [
  'INVALID_ARGUMENT',
  'OUT_OF_RANGE',
  'INVALID_PATTERN',
  'INVALID_STATE',
];

/** Whether the step itself is to blame. A limit, or what a script's function threw, passes as it is. */
function isMisuse(error: unknown): error is VipbufError {
  if (!(error instanceof VipbufError)) return false;
  // The class itself, of any copy of vipbuf, and no subclass.
  return Object.getPrototypeOf(error.constructor) === Error && MISUSES.includes(error.code);
}

/** One call of `PlayMacro`. */
export class Player {
  private readonly times: number;
  private readonly untilFailure: boolean;
  private readonly lines: UnvisitedLines | undefined;
  /** The text at the start, if nothing but its length bounds the rounds. */
  private readonly firstText: Snapshot | undefined;
  private readonly excusedCalls: readonly Call[];
  private readonly onePass: OnePass | undefined;
  private calls: readonly Call[];
  private rounds: number = 0;
  /** The rounds still to play here, which is on this line with `eachLine`. */
  private left: number;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly context: Context,
    private readonly program: Program,
    options: PlayOptions | undefined,
  ) {
    const known = ['times', 'untilFailure', 'eachLine'] as const;
    const { times, untilFailure = false, eachLine = false } = check.options(options, 'The options', known);
    this.untilFailure = check.boolean(untilFailure, 'untilFailure');
    this.times = times === undefined ? (untilFailure ? Infinity : 1) : check.count(times, 'times');
    this.lines = check.boolean(eachLine, 'eachLine') ? new UnvisitedLines(buffer) : undefined;
    this.firstText = this.times === Infinity ? buffer.Snapshot() : undefined;
    this.left = this.lines ? 0 : this.times;
    this.calls = program.calls;
    this.onePass = this.untilFailure ? OnePass.of(buffer, context, program) : undefined;
    this.excusedCalls = program.calls.filter(({ excused }) => excused);
  }

  play(): PlayResult {
    const { lines, context, program } = this;
    if (this.times === 0) return { rounds: 0 };
    const untap = lines && tapForNow(this.buffer.hooks.beforeChange, (event) => lines.follow(event));
    try {
      const work = (): void => {
        this.playAll(!program.usesHistory);
        this.onePass?.forget();
      };
      context.transaction(work, { macro: true });
    } finally {
      untap?.();
    }
    return { rounds: this.rounds };
  }

  private playAll(mayFold: boolean): void {
    if (!this.playBatch(mayFold ? ROUNDS_IN_A_BATCH : Infinity)) return;
    // Groups matter only to an undo inside the macro, and would keep the edits from being folded.
    this.calls = this.calls
      .filter(({ command }) => !isGroupCommand(command))
      .map((call) => Object.assign(call, { openGroups: 0 }));
    while (this.context.transaction(() => this.playBatch(ROUNDS_IN_A_BATCH), { compact: true }));
  }

  /** Says whether there may be more to play. */
  private playBatch(size: number): boolean {
    for (let round = 0; round < size; round++) {
      if (this.left === 0 && !this.startNextLine()) return false;
      this.context.budget?.spend(0);
      const before = this.untilFailure && this.progress();
      const completed = this.playRound();
      if (completed) this.rounds++;
      const isOver = !completed || (this.untilFailure && before === this.progress());
      this.left = isOver ? 0 : this.left - 1;
      if (this.firstText && this.rounds > MAX_SPARE_ROUNDS) this.checkRunaway(this.firstText);
    }
    return true;
  }

  private startNextLine(): boolean {
    const { buffer } = this;
    const line = this.lines?.take();
    if (line === undefined) return false;
    if (buffer.GetSelectionAnchor()) buffer.ClearSelection();
    buffer.SetModificationPosition(line, 0);
    for (const call of this.excusedCalls) call.excused = true;
    this.onePass?.forget();
    this.left = this.times;
    return true;
  }

  /** Says whether it ran to its end. */
  private playRound(): boolean {
    const { buffer } = this;
    let openGroups = 0;
    let completed = true;
    for (const call of this.calls) {
      const failed = this.playStep(call) === call.failure;
      openGroups = call.openGroups;
      if (!failed) call.excused = false;
      else if (!call.excused) {
        completed = false;
        break;
      }
    }
    for (; openGroups > 0; openGroups--) buffer.EndUndoGroup();
    return completed;
  }

  private playStep(call: Call): unknown {
    const { run, args, number, command } = call;
    try {
      return call === this.onePass?.call ? this.onePass.play() : run.apply(this.buffer, args);
    } catch (cause) {
      if (!isMisuse(cause)) throw cause;
      throw new VipbufError(cause.code, `Step ${number} of the macro, ${command}: ${cause.message}`, {
        cause,
      });
    }
  }

  private progress(): string {
    const { buffer } = this;
    return `${this.context.textVersion} ${buffer.GetModificationPosition()} ${buffer.GetSelectionBoundaries()}`;
  }

  private checkRunaway(firstText: Snapshot): void {
    const needed = this.rounds - MAX_SPARE_ROUNDS;
    if (firstText.ClampOffset(needed) === needed) return;
    throw new VipbufError(
      'TOO_LARGE',
      `The macro had not failed after ${this.rounds} rounds, ${MAX_SPARE_ROUNDS} more than the text has characters. ` +
        'Give it a search or a movement that fails at the end, or pass "times".',
    );
  }
}
