import { positionOf } from '../api/coordinates.js';
import type { Position } from '../api/coordinates.js';
import { Snapshot } from '../api/snapshot.js';
import { check } from '../check.js';
import type { Document } from './document.js';
import type { Edit } from './edit.js';
import { VipbufError } from '../errors.js';
import type { Content, Shape } from '../rope/node.js';
import { readContent, RopeReader } from '../rope/reader.js';
import { Rope } from '../rope/rope.js';

/** The text from offset `from` to offset `to` is replaced by `insert`. */
export interface Change {
  /** Where the replaced text starts. */
  readonly from: number;
  /** Where it ends. */
  readonly to: number;
  /** The new text. Big text is read each time that this is, and not before. */
  readonly insert: string;
  /** The new text once more, when it is big or lies in a file, to be read in parts. */
  readonly snapshot?: Snapshot;
}

/** A change in lines and characters, in the text as the changes before it left it. */
export interface ChangeSpan {
  /** Where it starts. */
  readonly start: Position;
  /** Where the replaced text ended. */
  readonly oldEnd: Position;
  /** Where the new text ends. */
  readonly newEnd: Position;
}

/** What `beforeChange` is told. */
export interface BeforeChangeEvent {
  /** Applied in order to the old text, these give the new. */
  readonly changes: readonly Change[];
  /** What caused them. */
  readonly origin: 'edit' | 'undo' | 'redo' | 'reset';
}

/** What `afterChange` is told. */
export interface ChangeEvent extends BeforeChangeEvent {
  /** Each change in lines and characters. Ask while the event is being delivered. O(log n) a change. */
  spans(): readonly ChangeSpan[];
}

export function changeOf(from: number, to: number, content: Content, shape: Shape): Change {
  if (typeof content === 'string') return { from, to, insert: content };
  const change = {
    from,
    to,
    get insert(): string {
      check.stringLength(content.length);
      return readContent(content, shape);
    },
  };
  return Object.defineProperty(change, 'snapshot', {
    get: () => new Snapshot(new RopeReader(content, shape)),
  });
}

function changeOfEdit({ from, removed, inserted }: Edit, shape: Shape): Change {
  return changeOf(from, from + removed.length, inserted, shape);
}

export class CommittedChanges implements ChangeEvent {
  readonly changes: readonly Change[];
  readonly #document: Document;
  /** A keystroke's one edit is kept without an array. */
  readonly #edits: Edit | Edit[];
  readonly #version: number;
  #spans: ChangeSpan[] | undefined;
  #text: RopeReader | undefined;

  constructor(
    document: Document,
    edits: Edit | Edit[],
    readonly origin: ChangeEvent['origin'],
  ) {
    this.#document = document;
    // History may add to the array later.
    this.#edits = Array.isArray(edits) ? edits.slice() : edits;
    this.#version = document.version;
    const { shape } = document.rope;
    this.changes = Array.isArray(edits)
      ? edits.map((edit) => changeOfEdit(edit, shape))
      : [changeOfEdit(edits, shape)];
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
      throw new VipbufError('INVALID_STATE', 'The text has changed again. Call spans() in the listener.');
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
