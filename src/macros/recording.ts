import { VipbufError } from '../buffer/index.js';
import type { CommandEvent, PluginContext, TextBuffer } from '../buffer/index.js';
import { FAILED, failsOf, standardCommands } from './failure.js';
import { Macro, versionOf } from './macro.js';
import type { MacroStep } from './macro.js';
import { RecordedHistory } from './recorded-history.js';
import { stepsOf } from './recorded-steps.js';
import type { Entry } from './recorded-steps.js';
import { tapForNow } from './tap.js';
import { encode } from './values.js';

/** Gathers a buffer's outermost commands from its creation until `stop`. Listeners' are left out, as a replay calls them again. */
export class Recording {
  /** The recording's own entries, then those of each `UndoGroup` or `Do` that is being announced. */
  private readonly levels: Entry[][] = [[]];
  private readonly plugins = new Set<string>();
  private readonly untap: () => void;
  private commands: number = 0;
  private readonly history = new RecordedHistory();
  /** Why the recording cannot become a macro. */
  private fault: string | undefined;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly context: PluginContext,
  ) {
    this.untap = tapForNow(buffer.hooks.command, (event) => this.receive(event));
  }

  stop(): Macro {
    this.untap();
    if (this.fault) {
      throw new VipbufError(
        'INVALID_ARGUMENT',
        `${this.fault} The recording was discarded. Record again without that command.`,
      );
    }
    const steps = stepsOf(this.levels[0]);
    return Macro.from({ version: versionOf(steps), plugins: [...this.plugins], steps });
  }

  private receive(event: CommandEvent): void {
    const { levels } = this;
    const { name, result } = event;
    if (this.context.commandSource?.byListener) return;
    if (name === 'BeginUndoGroup' && result) levels.push([]);
    else if (name === 'EndUndoGroup' && result)
      this.add({ inside: levels.pop() ?? [], isScript: result === 'macro' });
    else this.add({ step: this.stepOf(event) });
  }

  private add(entry: Entry): void {
    const { levels } = this;
    const source = levels.length === 1 ? this.context.commandSource : undefined;
    const kept = source ? this.history.place(entry, source) : entry;
    if (kept) levels[levels.length - 1].push(kept);
  }

  private stepOf({ name, args, result }: CommandEvent): MacroStep {
    this.commands++;
    const { hostOnly, plugin } = this.buffer.GetCommands().get(name) ?? {};
    if (plugin) this.plugins.add(plugin);
    const fails = failsOf(this.buffer.GetCommands(), name, args);
    try {
      if (hostOnly) throw new VipbufError('INVALID_ARGUMENT', 'Macros may not call it.');
      const stored = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
      const step = {
        command: name,
        args: stored.map((each) => encode(each)),
        failed: result === FAILED[fails],
      };
      return fails === failsOf(standardCommands(), name, args) ? step : { ...step, fails };
    } catch (error) {
      this.fault ??= `${name}, command ${this.commands}, cannot be recorded. ${(error as Error).message}`;
      return { command: name };
    }
  }
}
