import { VipbufError } from '../buffer/index.js';
import type { CommandEvent, PluginContext, TextBuffer } from '../buffer/index.js';
import { failureOf } from './failure.js';
import { groupChangeOf, Macro } from './macro.js';
import type { MacroStep } from './macro.js';
import { tapForNow } from './tap.js';
import { encode } from './values.js';

export const HISTORY_COMMANDS: ReadonlySet<string> = new Set(['Undo', 'Redo', 'GotoRevision']);

/** Gathers a buffer's outermost commands from its creation until `stop`. */
export class Recording {
  private readonly steps: MacroStep[] = [];
  private readonly plugins = new Set<string>();
  private readonly untap: () => void;
  private openGroups: number = 0;
  /** Why the recording cannot become a macro. */
  private fault: string | undefined;
  /** The first and the last step of each run that `mergeTyping` made one undo step. */
  private readonly typingRuns = new Map<number, number>();
  private lastEdit: { step: number; revision: number } | undefined;
  private textVersion: number;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly context: Pick<PluginContext, 'textVersion'>,
  ) {
    this.textVersion = context.textVersion;
    this.untap = tapForNow(buffer.hooks.command, (event) => this.add(event));
  }

  stop(): Macro {
    this.untap();
    if (this.fault) {
      throw new VipbufError('INVALID_ARGUMENT', `${this.fault} The recording has ended; record without it.`);
    }
    const undoes = this.steps.some(({ command }) => HISTORY_COMMANDS.has(command));
    const steps = undoes ? this.withTypingGrouped() : this.steps;
    return Macro.from({ version: 1, plugins: [...this.plugins], steps });
  }

  private add({ name, args, result }: CommandEvent): void {
    // The end of a group that was open before the recording began means nothing in the macro.
    if (this.openGroups + groupChangeOf(name) < 0) return;
    this.openGroups += groupChangeOf(name);
    const { hostOnly, plugin } = this.buffer.GetCommands().get(name) ?? {};
    if (plugin) this.plugins.add(plugin);
    const failure = failureOf(name);
    try {
      if (hostOnly) throw new VipbufError('INVALID_ARGUMENT', 'Macros may not call it.');
      const stored = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
      const failed = failure !== undefined && result === failure.result;
      this.steps.push({ command: name, args: stored.map((each) => encode(each)), failed });
    } catch (error) {
      this.fault ??= `${name}, command ${this.steps.length + 1}, cannot be recorded. ${(error as Error).message}`;
    }
    this.noteTyping(name);
  }

  private noteTyping(name: string): void {
    if (this.textVersion === this.context.textVersion) return;
    this.textVersion = this.context.textVersion;
    const step = this.steps.length - 1;
    const revision = this.buffer.GetRevision();
    if (this.openGroups > 0 || HISTORY_COMMANDS.has(name)) this.lastEdit = undefined;
    else if (this.lastEdit?.revision === revision) this.typingRuns.set(this.lastEdit.step, step);
    else this.lastEdit = { step, revision };
  }

  /** In a macro `Undo` takes back one command, so what it took back at once while recording must be a group. */
  private withTypingGrouped(): MacroStep[] {
    const ends = new Set(this.typingRuns.values());
    return this.steps.flatMap((step, index) => {
      if (this.typingRuns.has(index)) return [{ command: 'BeginUndoGroup' }, step];
      return ends.has(index) ? [step, { command: 'EndUndoGroup' }] : [step];
    });
  }
}
