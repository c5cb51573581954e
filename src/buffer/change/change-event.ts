import { positionOf } from '../api/coordinates.js';
import type { Position } from '../api/coordinates.js';
import { VipbufError } from '../errors.js';
import type { Content, Shape } from '../rope/node.js';
import { RopeReader } from '../rope/reader.js';
import { Rope } from '../rope/rope.js';
import { composeAll } from './algebra.js';
import type { Part } from './algebra.js';
import { changeOf, sequenceOf } from './change.js';
import type { Change } from './change.js';
import { ChangeSet } from './change-set.js';
import { CONTENT } from './content.js';
import type { Document } from './document.js';
import { repeatOf } from './edit.js';
import type { Edit } from './edit.js';

/** A change in lines and characters. Its positions refer to the text after the event's earlier changes. */
export interface ChangeSpan {
  /** Where the change starts. */
  readonly start: Position;
  /** Where the replaced text ended. */
  readonly oldEnd: Position;
  /** Where the new text ends. */
  readonly newEnd: Position;
}

/** The event that `beforeChange` listeners receive. */
export interface BeforeChangeEvent {
  /**
   * The changes, to be applied to the old text in sequence. Each one's offsets refer to the text after the
   * changes before it.
   */
  readonly changes: readonly Change[];
  /** What caused the changes. */
  readonly origin: 'edit' | 'undo' | 'redo' | 'reset';
  /**
   * The same changes as one `ChangeSet`, whose offsets all refer to the old text. It is built on first use.
   */
  readonly changeSet: ChangeSet;
  /** The tag that was given to `Transact`, if the changes come from there. */
  readonly tag?: unknown;
}

/** The event that `afterChange` listeners receive. */
export interface ChangeEvent extends BeforeChangeEvent {
  /**
   * Returns each change in lines and characters. Call it in the listener, before the text changes again.
   * O(log n) for each change.
   */
  spans(): readonly ChangeSpan[];
}

export class PlannedChanges implements BeforeChangeEvent {
  readonly changes: readonly Change[];
  declare readonly tag?: unknown;
  readonly #plan: readonly Part<Content>[];
  #changeSet: ChangeSet | undefined;

  constructor(
    plan: readonly Part<Content>[],
    shape: Shape,
    readonly origin: ChangeEvent['origin'],
    tag: unknown,
  ) {
    this.#plan = plan;
    this.changes = sequenceOf(plan, shape);
    if (tag !== undefined) this.tag = tag;
  }

  get changeSet(): ChangeSet {
    return (this.#changeSet ??= new ChangeSet(composeAll(this.#plan, CONTENT)));
  }
}

export class CommittedChanges implements ChangeEvent {
  readonly changes: readonly Change[];
  declare readonly tag?: unknown;
  readonly #document: Document;
  /** A keystroke's one edit is kept without an array. */
  readonly #edits: Edit | Edit[];
  readonly #version: number;
  #spans: ChangeSpan[] | undefined;
  #text: RopeReader | undefined;
  #changeSet: ChangeSet | undefined;

  constructor(
    document: Document,
    edits: Edit | Edit[],
    readonly origin: ChangeEvent['origin'],
    tag: unknown,
  ) {
    this.#document = document;
    // History may add to the array later.
    this.#edits = Array.isArray(edits) ? edits.slice() : edits;
    this.#version = document.version;
    const { shape } = document.rope;
    this.changes = Array.isArray(edits)
      ? sequenceOf(edits.map(repeatOf), shape)
      : [changeOf(edits.from, edits.from + edits.removed.length, edits.inserted, shape)];
    if (tag !== undefined) this.tag = tag;
  }

  get changeSet(): ChangeSet {
    return (this.#changeSet ??= new ChangeSet(composeAll([this.#edits].flat().map(repeatOf), CONTENT)));
  }

  /** Keeps hold of the new text, because a listener is about to edit it. */
  pin(): void {
    if (this.#document.version === this.#version) this.#text ??= this.#document.rope.fork();
  }

  spans(): readonly ChangeSpan[] {
    return (this.#spans ??= this.#findSpans());
  }

  #findSpans(): ChangeSpan[] {
    if (!this.#text && this.#document.version !== this.#version) {
      throw new VipbufError(
        'INVALID_STATE',
        'The text has changed again since this event. Call spans() inside the listener, before any other edit.',
      );
    }
    const edits = Array.isArray(this.#edits) ? this.#edits : [this.#edits];
    const after = this.#text ?? this.#document.rope;
    // Takes the edits back one by one on a copy. A single edit starts where it started before.
    const scratch = edits.length > 1 ? new Rope(after.slice(0, after.counted), after.shape) : undefined;
    const spans = new Array<ChangeSpan>(edits.length);
    for (let at = edits.length - 1; at >= 0; at--) {
      const { from, removed, inserted } = edits[at];
      const start = positionOf(scratch ?? after, from);
      const { shape } = after;
      spans[at] = { start, oldEnd: advance(start, removed, shape), newEnd: advance(start, inserted, shape) };
      if (at > 0) scratch?.replace(from, from + inserted.length, removed);
    }
    return spans;
  }
}

function advance([line, character]: Position, content: Content, shape: Shape): Position {
  let breaks = 0;
  let lastStart = 0;
  if (typeof content === 'string') {
    for (let at = content.indexOf('\n'); at >= 0; at = content.indexOf('\n', lastStart)) {
      breaks++;
      lastStart = at + 1;
    }
  } else {
    breaks = content.breaks;
    lastStart = new RopeReader(content, shape).startOfLine(breaks);
  }
  return [line + breaks, (breaks === 0 ? character : 0) + content.length - lastStart];
}
