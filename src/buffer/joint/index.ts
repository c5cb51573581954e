// What a workspace needs of the engine to make several buffers act as one. The package does not export it.
import { ENGINE, PLUGINS } from '../api/internals.js';
import type { TextBuffer } from '../api/text-buffer.js';
import type { PluginContext } from '../plugin-host/context.js';
import { isStandard } from '../plugin-host/standard.js';
import type { Engine } from '../engine.js';

/** Whether a buffer is of this copy of vipbuf. Only such a one can take part. */
export function isOwnBuffer(buffer: TextBuffer): boolean {
  return ENGINE in buffer;
}

/** Has `enlist` called before each outermost transaction, so that it can open one around it. */
export function onBegin(buffer: TextBuffer, enlist: (() => void) | undefined): void {
  buffer[ENGINE].enlist = enlist;
}

export function revisionOf(buffer: TextBuffer): number {
  return buffer[ENGINE].timeline.history.current.id;
}

/** Whether the caller runs inside a command of the buffer. An asynchronous macro that waits does not count. */
export function isInCommand(buffer: TextBuffer): boolean {
  const { depth, guard } = buffer[ENGINE];
  return guard.blocked ? guard.blocked.code !== 'BUSY' : depth > 0;
}

/** The context of a standard plugin on a buffer, if it is loaded. */
export function contextOf<State, Local>(
  buffer: TextBuffer,
  name: string,
): PluginContext<State, Local> | undefined {
  const found = buffer[PLUGINS].loaded.find(({ plugin }) => plugin.name === name && isStandard(plugin));
  return found?.context as PluginContext<State, Local> | undefined;
}

/**
 * One buffer's part in a transaction of several. It ends in stages, so that all buffers can pass one stage
 * before any starts the next: `prepare` may still fail, `commit` cannot, and listeners wait for `release`.
 */
export class Enlistment {
  /** The revision before the transaction, and once it is committed, the one after. */
  readonly before: number;
  after: number;
  private readonly engine: Engine;

  constructor(buffer: TextBuffer) {
    const engine = (this.engine = buffer[ENGINE]);
    this.before = this.after = revisionOf(buffer);
    engine.begin();
    engine.announce('BeginUndoGroup', [], 'group');
  }

  prepare(): void {
    this.engine.amend();
  }

  /** With `asStep`, its edits make a new undo step even if they came from undoing. */
  commit(asStep: boolean): void {
    const { engine } = this;
    const { timeline } = engine;
    const hasEdits = engine.log.edits.length > 0;
    engine.notifier.held = true;
    engine.announce('EndUndoGroup', [], 'group');
    if (hasEdits && asStep) engine.frames.noteMacro();
    // Its step must hold nothing else, even in an open undo group.
    if (hasEdits) timeline.endStep();
    engine.commit(false);
    if (hasEdits) timeline.endStep();
    this.after = timeline.history.current.id;
  }

  rollBack(): void {
    this.engine.notifier.held = true;
    this.engine.rollBack();
  }

  release(): void {
    this.engine.notifier.held = false;
    this.engine.notifier.deliver();
  }

  /** Starts a part of the transaction that can fail alone. Returns what ends it. */
  nest(): (succeeded: boolean) => void {
    const { engine } = this;
    engine.begin();
    return (succeeded) => (succeeded ? engine.commit(false) : engine.rollBack());
  }
}
