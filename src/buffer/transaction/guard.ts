import type { BeforeChangeEvent } from '../change/change-event.js';
import { VipbufError } from '../errors.js';
import type { ErrorCode } from '../errors.js';
import { callHook } from '../hooks.js';
import type { BufferHooks } from '../hooks.js';

export interface Refusal {
  readonly code: ErrorCode;
  readonly message: string;
}

const READ_ONLY: Refusal = {
  code: 'READ_ONLY',
  message: 'The buffer is read-only. Call SetReadOnly(false) to edit it.',
};

/** Stops commands while listeners look at a change that is not finished. */
export const CHANGE_UNDER_WAY: Refusal = {
  code: 'INVALID_STATE',
  message:
    'A change is under way, so the buffer cannot be changed from here. Make the edit in an afterChange listener.',
};

const isVeto = (answer: unknown): boolean => answer === false;

/** Decides whether a command may start, and whether the text may change. */
export class Guard {
  /** Why the text may not change. The last one is reported. */
  private refusals: readonly Refusal[] = [];
  /** Why no command at all may start. */
  blocked: Refusal | undefined = undefined;

  constructor(
    private readonly hooks: BufferHooks,
    private readonly onRefusalsChange: () => void,
  ) {}

  /** Whether an edit could be refused or vetoed. */
  get isWatching(): boolean {
    return this.refusals.length > 0 || this.hooks.beforeChange.isUsed();
  }

  setBlocked(refusal: Refusal | undefined): void {
    this.blocked = refusal;
  }

  /** Refuses edits until the returned function is called. */
  refuse(refusal: Refusal): () => void {
    this.refusals = [...this.refusals, refusal];
    this.onRefusalsChange();
    return () => this.allow(refusal);
  }

  setReadOnly(readOnly: boolean): void {
    if (this.refusals.length > 0) this.refusals = this.refusals.filter((each) => each !== READ_ONLY);
    if (readOnly) this.refuse(READ_ONLY);
    else this.onRefusalsChange();
  }

  /** Why the text may not change now, if it may not. */
  refusal(ignoreReadOnly: boolean): Refusal | undefined {
    if (this.refusals.length === 0) return undefined;
    return this.refusals.findLast((each) => each !== READ_ONLY || !ignoreReadOnly);
  }

  /** Throws if a `beforeChange` listener vetoes. */
  ask(event: BeforeChangeEvent): void {
    this.blocked = CHANGE_UNDER_WAY;
    let answer: unknown;
    try {
      answer = callHook(this.hooks, this.hooks.beforeChange, [event], isVeto);
    } finally {
      this.blocked = undefined;
    }
    if (!isVeto(answer)) return;
    throw new VipbufError(
      'VETOED',
      `A beforeChange listener refused the change at offset ${event.changes[0].from}.`,
    );
  }

  private allow(refusal: Refusal): void {
    this.refusals = this.refusals.filter((each) => each !== refusal);
    this.onRefusalsChange();
  }
}
