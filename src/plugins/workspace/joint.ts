// A transaction over several buffers. A buffer joins at its first command, so the others cost nothing.
import { VipbufError } from '../../buffer/index.js';
import { Enlistment } from '../../buffer/joint/index.js';
import { naming } from './members.js';
import type { Member } from './members.js';
import type { Move, Mover } from './moves.js';
import type { Sharing } from './sharing.js';

export class Joint {
  readonly parts: Map<Member, Enlistment> = new Map();
  readonly moves: { readonly move: Move; readonly back: boolean }[] = [];
  /** Those whose listeners are held back. */
  private readonly ended: Enlistment[] = [];
  private isEnlisting: boolean = false;

  constructor(
    private readonly mover: Mover,
    private readonly sharing: Sharing,
  ) {}

  enlist(member: Member): void {
    if (this.isEnlisting) return;
    this.isEnlisting = true;
    try {
      this.parts.set(member, new Enlistment(member.buffer));
    } finally {
      this.isEnlisting = false;
    }
  }

  move(move: Move, back: boolean = false): void {
    this.mover.make(move, back);
    this.moves.push({ move, back });
  }

  /** Runs `work`, and if it throws, takes back all that it did. Calls may nest. */
  attempt<T>(work: () => T): T {
    const [parts, moves] = [this.parts.size, this.moves.length];
    const restoreShared = this.sharing.checkpoint();
    const ends = [...this.parts.values()].map((part) => part.nest());
    let result: T;
    try {
      result = work();
    } catch (error) {
      for (const end of ends) end(false);
      for (const [member, part] of [...this.parts].slice(parts)) {
        part.rollBack();
        this.parts.delete(member);
        this.ended.push(part);
      }
      restoreShared();
      this.takeBackMoves(moves, error);
      throw error;
    }
    for (const end of ends) end(true);
    return result;
  }

  prepare(): void {
    for (const [member, part] of this.parts) naming(member, () => part.prepare());
  }

  commit(asStep: boolean): void {
    for (const part of this.parts.values()) {
      part.commit(asStep);
      this.ended.push(part);
    }
  }

  /** Lets listeners run, now that every buffer is at rest. */
  release(): void {
    for (const part of this.ended) part.release();
  }

  private takeBackMoves(kept: number, cause: unknown): void {
    const stuck: string[] = [];
    for (const { move, back } of this.moves.splice(kept).reverse()) {
      try {
        this.mover.make(move, !back);
      } catch (error) {
        stuck.push((error as Error).message);
      }
    }
    if (stuck.length === 0) return;
    const message = `The edit failed (${(cause as Error)?.message}), and not all files could be put back: ${stuck.join(' ')}`;
    throw new VipbufError('SAVE_FAILED', message, { cause });
  }
}
