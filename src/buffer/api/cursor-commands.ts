import { check } from '../check.js';
import type { Engine } from '../engine.js';
import { VipbufError } from '../errors.js';
import { boundariesOf, pointAt, positionOfPoint } from './coordinates.js';
import type { Position, SelectionBoundaries } from './coordinates.js';
import { ENGINE, ROPE, KINDS } from './internals.js';
import type { Kinds } from './internals.js';
import { TextReader } from './text-reader.js';

/**
 * The commands for the cursor (the modification position) and the selection. Moving one does not move the
 * other.
 */
export abstract class CursorCommands extends TextReader {
  /** @internal */
  static override readonly [KINDS]: Kinds = {
    commands: `SetModificationPosition SetModificationLine SetModificationCharacter
      OffsetModificationPosition OffsetModificationPositionGuarded
      SetSelectionBoundaries SetSelectionAnchor SetSelectionHead ClearSelection SelectAll`,
  };

  /** @internal */
  readonly [ENGINE]: Engine;

  /** @internal */
  constructor(engine: Engine) {
    super(engine.document.rope, engine.document.cursor);
    this[ENGINE] = engine;
  }

  /**
   * Returns the cursor's position, which is where the next edit happens. It may be past the end of its line.
   */
  GetModificationPosition(): Position {
    return positionOfPoint(this[ROPE], this[ENGINE].document.cursor);
  }

  /** Returns the number of the cursor's line. */
  GetModificationLine(): number {
    return this[ROPE].lineAt(this[ENGINE].document.cursor.offset);
  }

  /** Returns the cursor's character index within its line. */
  GetModificationCharacter(): number {
    return this.GetModificationPosition()[1];
  }

  /** Moves the cursor. The line must exist. The character may be past the end of the line. */
  SetModificationPosition(line: number, character: number): void {
    const { offset, overhang } = pointAt(this[ROPE], line, character);
    this[ENGINE].document.cursor.moveTo(offset, overhang);
  }

  /** Moves the cursor to another line, and keeps its character index. */
  SetModificationLine(line: number): void {
    this.SetModificationPosition(line, this.GetModificationCharacter());
  }

  /** Moves the cursor within its line. */
  SetModificationCharacter(character: number): void {
    this.SetModificationPosition(this.GetModificationLine(), character);
  }

  /**
   * Moves the cursor by a number of lines and characters. Fails with `OUT_OF_RANGE` if that would leave the
   * text.
   */
  OffsetModificationPosition(lines: number, characters: number): void {
    if (this.OffsetModificationPositionGuarded(lines, characters)) return;
    const [line, character] = this.GetModificationPosition();
    throw new VipbufError(
      'OUT_OF_RANGE',
      `Moving by ${lines}:${characters} from ${line}:${character} leaves the text. ` +
        'Use OffsetModificationPositionGuarded to get false instead of an error.',
    );
  }

  /**
   * Moves the cursor by a number of lines and characters, unless that would leave the text. Returns whether
   * the move was allowed.
   */
  OffsetModificationPositionGuarded(lines: number, characters: number): boolean {
    const position = this.GetModificationPosition();
    const line = position[0] + check.integer(lines, 'The number of lines');
    const character = position[1] + check.integer(characters, 'The number of characters');
    if (character < 0 || !this.HasLine(line)) return false;
    this.SetModificationPosition(line, character);
    return true;
  }

  /** Selects the text from the anchor to the head. The head may come before the anchor. */
  SetSelectionBoundaries(
    anchorLine: number,
    anchorCharacter: number,
    headLine: number,
    headCharacter: number,
  ): void {
    const anchor = pointAt(this[ROPE], anchorLine, anchorCharacter);
    const head = pointAt(this[ROPE], headLine, headCharacter);
    this[ENGINE].document.cursor.selection = { anchor, head };
  }

  /**
   * Returns the start and the end of the selection, in text order. Returns `undefined` if the selection is
   * empty.
   */
  GetSelectionBoundaries(): SelectionBoundaries | undefined {
    return boundariesOf(this[ROPE], this[ENGINE].document.cursor);
  }

  /**
   * Returns the anchor: the end of the selection that stays in place when it is extended. Returns `undefined`
   * if it is not set.
   */
  GetSelectionAnchor(): Position | undefined {
    const { selection } = this[ENGINE].document.cursor;
    return selection && positionOfPoint(this[ROPE], selection.anchor);
  }

  /**
   * Returns the head: the end of the selection that moves when it is extended. Returns `undefined` if it is
   * not set.
   */
  GetSelectionHead(): Position | undefined {
    const { selection } = this[ENGINE].document.cursor;
    return selection && positionOfPoint(this[ROPE], selection.head);
  }

  /** Moves the selection's anchor. If there is no selection, it starts an empty one there. */
  SetSelectionAnchor(line: number, character: number): void {
    this.SetSelectionBoundaries(line, character, ...(this.GetSelectionHead() ?? [line, character]));
  }

  /** Moves the selection's head. If there is no selection, it starts one with its anchor at the cursor. */
  SetSelectionHead(line: number, character: number): void {
    this.SetSelectionBoundaries(
      ...(this.GetSelectionAnchor() ?? this.GetModificationPosition()),
      line,
      character,
    );
  }

  /** Returns the selected text, or `''` if nothing is selected. */
  GetSelectionText(): string {
    const range = this[ENGINE].document.cursor.range();
    return range ? this.GetText(range[0].offset, range[1].offset) : '';
  }

  /** Whether nothing is selected. */
  IsSelectionEmpty(): boolean {
    return !this[ENGINE].document.cursor.range();
  }

  /** Deselects. The text is not changed. */
  ClearSelection(): void {
    this[ENGINE].document.cursor.selection = undefined;
  }

  /** Selects the whole text. On a lazy file, this scans the whole file. */
  SelectAll(): void {
    this.SetSelectionBoundaries(0, 0, ...this.GetPosition(this.GetLength()));
  }
}
