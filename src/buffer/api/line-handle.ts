import { shareClass } from '../copies.js';
import type { LineAnchor, LineAnchors } from '../ranges/lines.js';
import { VipbufError } from '../errors.js';

/** What a handle needs of its buffer. */
export interface LineOwner {
  GetLine(line: number): LineHandle;
  HasLine(line: number): boolean;
  GetLineText(line: number): string;
  GetLineLength(line: number): number;
  SetLineText(line: number, text: string): void;
  SetSelectionBoundaries(
    anchorLine: number,
    anchorCharacter: number,
    headLine: number,
    headCharacter: number,
  ): void;
  GetLineAttribute(line: number, name: string): unknown;
  SetLineAttribute(line: number, name: string, value: unknown): void;
}

const INFO_ATTRIBUTE = 'vipbuf.info';

/** Lets go of a line once nobody holds its handle. The buffer itself is held weakly. */
const abandoned = new FinalizationRegistry<[WeakRef<LineAnchors>, WeakRef<LineAnchor>]>(([lines, line]) => {
  const anchor = line.deref();
  if (anchor) lines.deref()?.release(anchor);
});

/**
 * Refers to one line, wherever edits move it. If the line is deleted and undo brings it back, the handle
 * works again.
 */
export class LineHandle {
  readonly #buffer: LineOwner;
  readonly #anchor: LineAnchor;

  /** @internal */
  constructor(buffer: LineOwner, lines: LineAnchors, anchor: LineAnchor) {
    this.#buffer = buffer;
    this.#anchor = anchor;
    anchor.handle = new WeakRef(this);
    abandoned.register(this, [new WeakRef(lines), new WeakRef(anchor)]);
  }

  /** Whether the line is in the text. */
  get exists(): boolean {
    return this.#anchor.inTree;
  }

  /** The line's current number, or `undefined` while the line is deleted. */
  get number(): number | undefined {
    return this.exists ? this.#anchor.key() : undefined;
  }

  /** The line's current text, or `undefined` while the line is deleted. */
  get text(): string | undefined {
    return this.exists ? this.#buffer.GetLineText(this.#anchor.key()) : undefined;
  }

  /** Replaces the line's text. */
  set(text: string): this {
    this.#buffer.SetLineText(this.#line(), text);
    return this;
  }

  /** Returns a handle to the next line, or `undefined` on the last line. */
  next(): LineHandle | undefined {
    return this.#neighbour(1);
  }

  /** Returns a handle to the previous line, or `undefined` on the first line. */
  previous(): LineHandle | undefined {
    return this.#neighbour(-1);
  }

  /** Selects its text. */
  select(): this {
    const line = this.#line();
    this.#buffer.SetSelectionBoundaries(line, 0, line, this.#buffer.GetLineLength(line));
    return this;
  }

  /** What `setInfo` stored. */
  getInfo(): unknown {
    return this.exists ? this.#buffer.GetLineAttribute(this.#line(), INFO_ATTRIBUTE) : undefined;
  }

  /** Stores any value with the line. */
  setInfo(value: unknown): this {
    this.#buffer.SetLineAttribute(this.#line(), INFO_ATTRIBUTE, value);
    return this;
  }

  #neighbour(step: number): LineHandle | undefined {
    const line = this.exists ? this.#line() + step : -1;
    return this.#buffer.HasLine(line) ? this.#buffer.GetLine(line) : undefined;
  }

  #line(): number {
    if (this.exists) return this.#anchor.key();
    throw new VipbufError(
      'OUT_OF_RANGE',
      'The line of this handle was deleted. Check its "exists" property before you use it.',
    );
  }
}

shareClass(LineHandle, 'LineHandle');
