import { check, definePlugin, VipbufError } from '../buffer/index.js';
import type { PluginContext, TextBuffer } from '../buffer/index.js';
import { scriptOfChanges, scriptOfCursor, scriptOfOffset } from './edit-script.js';
import { withSearchesInTheirLine } from './line-search.js';
import { Macro } from './macro.js';
import type { MacroData } from './macro.js';
import { Player } from './player.js';
import type { PlayOptions, PlayResult } from './player.js';
import { compile, MAX_MACRO_DEPTH } from './program.js';
import { Recording } from './recording.js';

export interface Local {
  recording?: Recording;
  library?: Map<string, Macro>;
  /** The macros that are playing, one inside the other. */
  depth: number;
  /** Whether one of them plays on each line. */
  onEachLine?: boolean;
}

type Context = Pick<PluginContext, 'inTransaction' | 'sealRevision'>;

/** Commands are announced when the outermost one ends, so a recording cannot start or stop before that. */
function checkAtRest(context: Context, name: string): void {
  if (!context.inTransaction) return;
  throw new VipbufError(
    'INVALID_STATE',
    `${name} cannot be called inside a command or UndoGroup. Call it after.`,
  );
}

function revisionsSince(
  context: Context,
  buffer: TextBuffer,
  position: number | undefined,
): [number, number] {
  const now = context.inTransaction ? context.sealRevision() : buffer.GetRevision();
  return [
    position === undefined ? buffer.GetUndoTree()[0].revision : check.index(position, 'The position'),
    now,
  ];
}

/** Records commands as macros, plays them, and writes the history's edits as scripts. It needs no sandbox. */
export const macros = definePlugin({
  name: 'macros',
  traits: { PlayMacro: { fails: 'never' } },
  local: (): Local => ({ depth: 0 }),
  commands: {
    /** Plays a macro, or the one with this name, as one undo step. It stops when a search or a movement fails. */
    PlayMacro(buffer, macro: MacroData | string, options?: PlayOptions): PlayResult {
      const { local } = this;
      if (local.depth >= MAX_MACRO_DEPTH) {
        throw new VipbufError(
          'TOO_LARGE',
          `Macros play each other to a depth of more than ${MAX_MACRO_DEPTH}. To repeat one, use "times" or "untilFailure".`,
        );
      }
      const outer = local.onEachLine;
      const onEachLine = outer || options?.eachLine === true;
      const program = compile(buffer, this.budget, local.library, macro);
      const player = new Player(
        buffer,
        this,
        onEachLine ? withSearchesInTheirLine(buffer, program) : program,
        options,
      );
      local.depth++;
      local.onEachLine = onEachLine;
      try {
        return player.play();
      } finally {
        local.depth--;
        local.onEachLine = outer;
      }
    },
  },
  queries: {
    /** Whether commands are being recorded. */
    IsRecording(): boolean {
      return this.local.recording !== undefined;
    },

    /** The macro with this name, if there is one. */
    GetMacro(_buffer, name: string): Macro | undefined {
      check.string(name, 'The name');
      return this.local.library?.get(name);
    },

    /** The names of the macros, oldest first. */
    GetMacroNames(): string[] {
      return [...(this.local.library?.keys() ?? [])];
    },

    /** The present place in the history, for `GetDoScript` and `GetUndoScript`. Later edits start a new undo step. */
    GetDoPosition(): number {
      return this.sealRevision();
    },

    /** A script that makes the edits since a position, by default the start of history, on the text of that time. It ends at the present position. */
    GetDoScript(buffer, position?: number): string {
      const [then, now] = revisionsSince(this, buffer, position);
      const edits = scriptOfChanges(buffer.GetChangesBetween(then, now), this.budget);
      return edits && edits + scriptOfCursor(buffer);
    },

    /** A script that takes back the edits since a position, by default the start of history, on the present text. It moves as `Undo` would. */
    GetUndoScript(buffer, position?: number): string {
      const [then, now] = revisionsSince(this, buffer, position);
      const edits = scriptOfChanges(buffer.GetChangesBetween(now, then), this.budget);
      return edits && edits + scriptOfOffset(this.offsetAtRevision(then));
    },
  },
  hostOnly: ['GetMacro'],
  methods: {
    /** Starts to record the outermost commands. */
    StartRecording(buffer): void {
      checkAtRest(this, 'StartRecording');
      if (this.local.recording) {
        throw new VipbufError('INVALID_STATE', 'A recording is under way. Call StopRecording first.');
      }
      this.local.recording = new Recording(buffer, this);
    },

    /** Ends the recording and returns it. If a command could not be stored, it throws and names that command. */
    StopRecording(): Macro {
      checkAtRest(this, 'StopRecording');
      const { recording } = this.local;
      if (!recording)
        throw new VipbufError('INVALID_STATE', 'Nothing is being recorded. Call StartRecording first.');
      this.local.recording = undefined;
      return recording.stop();
    },

    /** Gives a macro a name on this buffer, by which `PlayMacro` and other macros find it. `Reset` keeps it. */
    DefineMacro(_buffer, name: string, macro: MacroData): void {
      (this.local.library ??= new Map()).set(check.string(name, 'The name'), Macro.from(macro));
    },

    /** Forgets a named macro, and says whether there was one. */
    RemoveMacro(_buffer, name: string): boolean {
      check.string(name, 'The name');
      return this.local.library?.delete(name) ?? false;
    },
  },
});
