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
    `${name} cannot be called inside a command or UndoGroup. Call it after that has ended.`,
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
    /**
     * Plays a macro as one undo step. Pass the macro or its name. Playback stops when a search or a movement
     * fails.
     */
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

    /**
     * Returns the current place in the history, to pass to `GetDoScript` or `GetUndoScript` later. The next
     * edit starts a new undo step.
     */
    GetDoPosition(): number {
      return this.sealRevision();
    },

    /**
     * Returns a script that repeats the edits made since a `GetDoPosition()`. The default is the start of the
     * history. Run the script on the text as it was then. It leaves the cursor where it is now.
     */
    GetDoScript(buffer, position?: number): string {
      const [then, now] = revisionsSince(this, buffer, position);
      const edits = scriptOfChanges(buffer.GetChangesBetween(then, now), this.budget);
      return edits && edits + scriptOfCursor(buffer);
    },

    /**
     * Returns a script that undoes the edits made since a `GetDoPosition()`. The default is the start of the
     * history. Run the script on the current text. It moves the cursor as `Undo` would.
     */
    GetUndoScript(buffer, position?: number): string {
      const [then, now] = revisionsSince(this, buffer, position);
      const edits = scriptOfChanges(buffer.GetChangesBetween(now, then), this.budget);
      return edits && edits + scriptOfOffset(this.offsetAtRevision(then));
    },
  },
  hostOnly: ['GetMacro'],
  methods: {
    /** Starts recording a macro. Commands that another command calls are not recorded. */
    StartRecording(buffer): void {
      checkAtRest(this, 'StartRecording');
      if (this.local.recording) {
        throw new VipbufError('INVALID_STATE', 'A recording is under way. Call StopRecording first.');
      }
      this.local.recording = new Recording(buffer, this);
    },

    /**
     * Stops recording, and returns the macro. If a command could not be stored, it throws an error that names
     * the command.
     */
    StopRecording(): Macro {
      checkAtRest(this, 'StopRecording');
      const { recording } = this.local;
      if (!recording)
        throw new VipbufError('INVALID_STATE', 'Nothing is being recorded. Call StartRecording first.');
      this.local.recording = undefined;
      return recording.stop();
    },

    /**
     * Stores a macro on this buffer under a name. `PlayMacro` and other macros can then refer to it by that
     * name. `Reset` keeps it.
     */
    DefineMacro(_buffer, name: string, macro: MacroData): void {
      (this.local.library ??= new Map()).set(check.string(name, 'The name'), Macro.from(macro));
    },

    /** Removes a named macro. Returns whether there was one. */
    RemoveMacro(_buffer, name: string): boolean {
      check.string(name, 'The name');
      return this.local.library?.delete(name) ?? false;
    },
  },
});
