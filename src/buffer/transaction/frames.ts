import type { Document } from '../change/document.js';
import { VipbufError } from '../errors.js';
import type { CommandEvent } from '../hooks.js';
import { MAX_NESTING } from '../limits.js';
import { FIRST_BACKDROP } from '../selection/cursor.js';
import type { Backdrop, SavedCursor } from '../selection/cursor.js';
import type { EditLog } from './edit-log.js';
import { DEFAULT_RULES } from './rules.js';
import type { Rules } from './rules.js';

/** What waits for a transaction to succeed: a command to tell listeners of, or a plugin's callback. */
export type Waiting = CommandEvent | (() => void);

/** What one open transaction goes back to if it fails. Frames are reused, so a command allocates none. */
class Frame {
  edits: number = 0;
  undoers: number = 0;
  switches: number = 0;
  waiting: number = 0;
  cursor: SavedCursor = 0;
  backdrop: Backdrop = FIRST_BACKDROP;
  states: readonly unknown[] = [];
  rules: Rules = DEFAULT_RULES;
  ranMacro: boolean = false;
}

export function tooDeep(): VipbufError {
  return new VipbufError(
    'TOO_LARGE',
    `Commands or undo groups are nested ${MAX_NESTING} deep. Look for one that calls itself or is never ended.`,
  );
}

/** The stack of open transactions, and all that changes as they open and close. Nothing else writes to it. */
export class Frames {
  // Each command reads these many times. They are fields because a getter costs a call until V8 has optimised it.

  /** How many transactions are open. */
  depth: number = 0;
  /** How many commands and plugins' queries are running. Unlike `depth`, it does not count undo groups. */
  calls: number = 0;
  /** The rules of the innermost transaction. */
  rules: Rules = DEFAULT_RULES;
  /** The plugins' states. The list is replaced and never changed, so a frame needs only the pointer. */
  states: readonly unknown[] = [];

  private readonly stack: Frame[] = [];
  private macroHasRun: boolean = false;
  private readonly waiting: Waiting[] = [];
  private recordedArgs: readonly unknown[] | undefined = undefined;

  constructor(
    private readonly document: Document,
    private readonly log: EditLog,
  ) {}

  /** The selections when the outermost transaction began. */
  get firstCursor(): SavedCursor {
    return this.stack[0].cursor;
  }

  /** Where in the log the undoers of the innermost transaction start. */
  get firstUndoer(): number {
    return this.stack[this.depth - 1].undoers;
  }

  get hasWaiting(): boolean {
    return this.waiting.length > 0;
  }

  /** Whether nothing waits for the transaction that just ended, and it ran no macro. */
  get isQuiet(): boolean {
    return this.waiting.length === 0 && !this.macroHasRun;
  }

  /** Opens a transaction under the rules of the one around it. */
  push(cursor: SavedCursor): void {
    if (this.depth >= MAX_NESTING) throw tooDeep();
    const frame = (this.stack[this.depth] ??= new Frame());
    frame.edits = this.log.edits.length;
    frame.undoers = this.log.undoers.length;
    frame.switches = this.log.switches.length;
    frame.waiting = this.waiting.length;
    frame.cursor = cursor;
    if (frame.backdrop !== this.document.cursor.backdrop) frame.backdrop = this.document.cursor.backdrop;
    // These seldom change, and comparing a pointer costs less than storing it.
    if (frame.states !== this.states) frame.states = this.states;
    if (frame.rules !== this.rules) frame.rules = this.rules;
    frame.ranMacro = this.macroHasRun;
    this.depth++;
  }

  /** Closes the innermost transaction and keeps its work. */
  pop(): void {
    const { rules } = this.stack[--this.depth];
    if (rules !== this.rules) this.rules = rules;
  }

  /** Closes the innermost transaction and takes back its work. */
  rollBack(): void {
    this.pop();
    const frame = this.stack[this.depth];
    this.macroHasRun = frame.ranMacro;
    this.waiting.length = frame.waiting;
    if (this.calls === 0) this.recordedArgs = undefined;
    this.states = frame.states;
    this.log.switches.length = frame.switches;
    // The frame's cursors are restored below, so the present ones need not follow the edits back.
    this.document.cursor.others = undefined;
    this.log.rollBack(frame.edits, frame.undoers);
    this.document.cursor.backdrop = frame.backdrop;
    this.document.cursor.restore(frame.cursor);
  }

  /** Changes the rules until the innermost transaction closes. */
  setRules(rules: Rules): void {
    this.rules = rules;
  }

  setStates(states: readonly unknown[]): void {
    this.states = states;
  }

  enterCall(): void {
    this.calls++;
  }

  leaveCall(): void {
    this.calls--;
  }

  noteMacro(): void {
    this.macroHasRun = true;
  }

  /** Whether the transaction that just ended ran a macro. */
  takeRanMacro(): boolean {
    const ran = this.macroHasRun;
    this.macroHasRun = false;
    return ran;
  }

  /** Has the running command announced with other arguments than it got, if it is an outermost one. */
  recordAs(args: readonly unknown[]): void {
    if (this.calls === 1 && this.depth > 0) this.recordedArgs = args;
  }

  /** Notes an outermost command that has ended for the `command` hook, if it is `heard`. */
  announce(name: string, args: readonly unknown[], result: unknown, heard: boolean): void {
    if (heard) this.waiting.push({ name, args: this.recordedArgs ?? args, result });
    this.recordedArgs = undefined;
  }

  wait(run: () => void): void {
    this.waiting.push(run);
  }

  /** What waited for the transaction that just ended. A function that was given twice comes once. */
  takeWaiting(): Set<Waiting> {
    return new Set(this.waiting.splice(0));
  }
}
