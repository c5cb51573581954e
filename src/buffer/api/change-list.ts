import { overlapping } from '../change/change.js';
import type { PlannedEdit } from '../change/edit.js';
import type { Engine } from '../engine.js';
import { VipbufError } from '../errors.js';
import { ContentBuilder, RUN_LENGTH } from '../rope/builder.js';
import { pieces } from '../rope/iterators.js';
import type { Content } from '../rope/node.js';
import type { RopeReader } from '../rope/reader.js';
import type { SourceChunk } from '../rope/source.js';
import { detach } from '../strings.js';
import { checkRange } from './coordinates.js';
import { PLAN } from './internals.js';
import { contentOf } from './snapshot.js';
import type { Snapshot } from './snapshot.js';

/** This many changes are kept one by one. Later ones that lie close together are merged. */
const MAX_SEPARATE_CHANGES = 10_000;
const WIDEST_MERGED_GAP = RUN_LENGTH / 2;
const LONGEST_MERGED_CHANGE = 4 * RUN_LENGTH;
/** Making a change reads the text at its edges, which a stretch of whole chunks should seldom need. */
const LONGEST_CHANGE_OF_CHUNKS = 64 * RUN_LENGTH;

/**
 * Collects changes, in text order, for one call of `ApplyChanges`. Millions of changes need little memory,
 * because neighbouring ones are merged. A buffer on a file also moves their text to a temporary file. Changes
 * are never merged across a marker, a line with attributes or the cursor, so those move exactly as they would
 * without merging.
 */
export class ChangeList {
  readonly #engine: Engine;
  readonly #version: number;
  readonly #text: RopeReader;
  readonly #builder: ContentBuilder;
  readonly #plan: PlannedEdit[] = [];
  /** How much the planned changes add to the length. */
  #growth: number = 0;
  /** Where the last change ended, and where the last one that changed anything did. */
  #end: number = 0;
  #changedEnd: number = 0;
  /** Where the stretch in the builder starts, or -1, and the offset that it must stay short of. */
  #runStart: number = -1;
  #runLimit: number = 0;

  /** @internal */
  constructor(engine: Engine) {
    this.#engine = engine;
    this.#version = engine.document.version;
    this.#text = engine.document.rope.fork();
    this.#builder = new ContentBuilder(this.#text.shape, engine.spill);
  }

  /**
   * Adds a change. It must start at or after the end of the previous one. Offsets refer to the text as it was
   * when the list was created. Set `wholeLines` if the change inserts or deletes whole lines above the line
   * at `to`. That line then keeps its attributes, even if the lines are empty.
   */
  add(from: number, to: number, insert: string | Snapshot, wholeLines: boolean = false): void {
    const text = this.#text;
    this.#advance(from, to);
    from = text.pairStart(from);
    to = text.pairStart(to);
    if (typeof insert === 'string') {
      this.#engine.budget?.spend(insert.length);
      if (insert.length === to - from && insert === text.read(from, to)) return;
      if (this.#merge(from, to, LONGEST_MERGED_CHANGE)) return this.#builder.add(insert);
    }
    const content = contentOf(insert, text.shape, this.#engine.spill);
    if (typeof insert !== 'string') this.#engine.budget?.spend(content.length);
    if (content.length === 0 && from === to) return;
    this.#endRun();
    this.#push(
      from,
      to,
      typeof content === 'string' ? detach(content) : content,
      wholeLines ? 'last' : undefined,
    );
  }

  /**
   * Returns whether the changes between two offsets would be merged anyway, with no marker, attribute, line
   * ending or byte depending on their edges. If so, one change for the whole range has the same effect and is
   * faster.
   */
  wouldMerge(from: number, to: number): boolean {
    checkRange(this.#text, from, to);
    if (this.#plan.length < MAX_SEPARATE_CHANGES || to - from >= LONGEST_MERGED_CHANGE) return false;
    const { document } = this.#checkCurrent(this.#engine);
    document.rope.reaches(from);
    if (document.nextAnchor(from) <= to) return false;
    for (const piece of pieces(this.#text, from, to)) {
      if (typeof piece !== 'string' && !piece.chunk.isPlain()) return false;
    }
    return true;
  }

  /**
   * Like `add`, but the new text is a chunk of a source. The range must not split a surrogate pair. If
   * `wouldMerge` is true for the range, neither the old text nor the new text is read.
   */
  addChunk(from: number, to: number, chunk: SourceChunk): void {
    if (!this.wouldMerge(from, to)) return this.add(from, to, chunk.read());
    this.#advance(from, to);
    this.#merge(from, to, LONGEST_CHANGE_OF_CHUNKS);
    this.#builder.addChunk(chunk);
  }

  /** @internal */
  [PLAN](engine: Engine): readonly PlannedEdit[] {
    this.#checkCurrent(engine);
    this.#endRun();
    engine.document.rope.reaches(this.#end);
    return this.#plan;
  }

  #advance(from: number, to: number): void {
    checkRange(this.#text, from, to);
    if (from < this.#end) throw overlapping(from, this.#end);
    this.#end = to;
  }

  /** Takes a range into a stretch if it can. Its new text must then be added to the builder. */
  #merge(from: number, to: number, longest: number): boolean {
    if (this.#plan.length < MAX_SEPARATE_CHANGES) return false;
    if (this.#runStart >= 0 && to < this.#runLimit && from - this.#changedEnd <= WIDEST_MERGED_GAP) {
      this.#builder.copy(this.#text, this.#changedEnd, from);
    } else {
      this.#endRun();
      const { document } = this.#checkCurrent(this.#engine);
      document.rope.reaches(from);
      this.#runLimit = Math.min(document.nextAnchor(from), from + longest);
      if (to >= this.#runLimit) return false;
      this.#runStart = from;
    }
    this.#changedEnd = to;
    return true;
  }

  #endRun(): void {
    if (this.#runStart < 0) return;
    this.#push(this.#runStart, this.#changedEnd, this.#builder.take(), 'all');
    this.#runStart = -1;
  }

  #push(from: number, to: number, insert: Content, survivors: PlannedEdit['survivors']): void {
    this.#plan.push({ from: from + this.#growth, to: to + this.#growth, insert, survivors });
    this.#growth += insert.length - (to - from);
  }

  #checkCurrent(engine: Engine): Engine {
    if (engine === this.#engine && engine.document.version === this.#version) return engine;
    throw new VipbufError(
      'INVALID_STATE',
      'This change list is for another buffer, or the text was edited since it was created. Create a new list.',
    );
  }
}
