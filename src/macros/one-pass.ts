// A search that wraps, as F3 does, never fails while the text has a match. With `untilFailure` such a
// macro would edit the same places for ever. So the search wraps only while the macro uses its matches up.
import { VipbufError } from '../buffer/index.js';
import type { Marker, PluginContext, Position, Snapshot, TextBuffer } from '../buffer/index.js';
import { standardCommands } from './failure.js';
import type { Call, Program } from './program.js';

type Context = Pick<PluginContext, 'transaction' | 'textVersion'>;

interface Options {
  readonly wrap?: unknown;
  readonly from?: unknown;
  readonly within?: unknown;
  readonly backward?: unknown;
}

/** The way from where the search began, or last wrapped, to the edge of the text. */
interface Pass {
  readonly start: Marker;
  readonly text: Snapshot;
  /** Whether the search itself edits its match. */
  readonly replaces: boolean;
  /** The ends of the first match, and how far apart they were. */
  readonly ends: readonly Marker[];
  readonly length: number;
}

const TRIAL_OVER = new Error('A trial is always taken back.');

const lengthOf = ([start, end]: readonly Marker[]): number => (end?.offset ?? 0) - (start?.offset ?? 0);

function wrapsAt({ args }: Call): number {
  return args.findIndex((each) => (each as Options | undefined)?.wrap === true && !(each as Options).from);
}

/** Plays the search that drives a macro, and has it fail where wrapping would bring the same matches again. */
export class OnePass {
  private readonly options: Options;
  private readonly withoutWrap: unknown[];
  private pass: Pass | undefined;

  private constructor(
    private readonly buffer: TextBuffer,
    private readonly context: Context,
    readonly call: Call,
  ) {
    const at = wrapsAt(call);
    this.options = call.args[at] as Options;
    this.withoutWrap = call.args.with(at, { ...this.options, wrap: false });
  }

  /** For the first step that wraps, unless the macro has a search that does not, which will end it. */
  static of(buffer: TextBuffer, context: Context, { calls }: Program): OnePass | undefined {
    const searches = ({ command }: Call): boolean => !!buffer.GetCommands().get(command)?.traits?.search;
    if (calls.some((call) => searches(call) && wrapsAt(call) < 0)) return undefined;
    const driver = calls.find(
      (call) =>
        wrapsAt(call) >= 0 &&
        call.failure === false &&
        (searches(call) || standardCommands().has(call.command)),
    );
    return driver && new OnePass(buffer, context, driver);
  }

  play(): unknown {
    const { buffer, call, pass } = this;
    const result = pass
      ? call.run.apply(buffer, this.withoutWrap)
      : this.beginPass(buffer.GetModificationPosition(), this.withoutWrap);
    if (result !== false || (pass && !this.usedUpMatches(pass))) return result;
    const edge: Position = this.options.backward ? buffer.GetPosition(buffer.GetLength()) : [0, 0];
    return this.beginPass(edge, call.args);
  }

  /** Ends the pass, and removes its markers. */
  forget(): void {
    for (const marker of this.pass ? [this.pass.start, ...this.pass.ends] : []) marker.remove();
    this.pass = undefined;
  }

  private beginPass(position: Position, args: unknown[]): unknown {
    const { buffer, context, call } = this;
    this.forget();
    const start = buffer.AddMarker(...position, { side: this.options.backward ? 'right' : 'left' });
    const text = buffer.Snapshot();
    const { textVersion } = context;
    const result = call.run.apply(buffer, args);
    const match = buffer.GetSelectionBoundaries();
    const ends = match
      ? [buffer.AddMarker(match[0], match[1], { side: 'right' }), buffer.AddMarker(match[2], match[3])]
      : [];
    this.pass = { start, text, replaces: context.textVersion !== textVersion, ends, length: lengthOf(ends) };
    return result;
  }

  /** Matches that were shortened may match again, as when runs of spaces are halved, but not for ever. */
  private usedUpMatches(pass: Pass): boolean {
    const shortens = pass.replaces || lengthOf(pass.ends) < pass.length;
    return (shortens && this.buffer.GetLength() < pass.text.GetLength()) || !this.findsFrom(pass.start);
  }

  /** Tries the search and takes it back. It may not edit, so that no listener hears of the trial. */
  private findsFrom(start: Marker): boolean {
    const { buffer } = this;
    let found = false;
    const trial = (): never => {
      if (this.options.within !== 'selection') buffer.ClearSelection();
      buffer.SetModificationPosition(...(start.position ?? [0, 0]));
      found = this.call.run.apply(buffer, this.withoutWrap) !== false;
      throw TRIAL_OVER;
    };
    try {
      return this.context.transaction(trial, { readOnly: true });
    } catch (error) {
      if (error === TRIAL_OVER) return found;
      if (error instanceof VipbufError && error.code === 'READ_ONLY') return true;
      throw error;
    }
  }
}
