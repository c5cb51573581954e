import { check } from '../check.js';
import type { Engine } from '../transaction/engine.js';
import { VipbufError } from '../errors.js';
import { boundariesOf, pointAt, positionOfPoint } from './coordinates.js';
import type { Position, SelectionBoundaries } from './coordinates.js';
import { ENGINE, ROPE, KINDS } from './internals.js';
import type { Kinds } from './internals.js';
import { TextReader } from './text-reader.js';

/** The modification position and the selection. Neither moves the other. */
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

  /** Where the next edit happens. It may lie past the end of its line. */
  GetModificationPosition(): Position {
    return positionOfPoint(this[ROPE], this[ENGINE].document.cursor);
  }

  /** The line of the position. */
  GetModificationLine(): number {
    return this[ROPE].lineAt(this[ENGINE].document.cursor.offset);
  }

  /** The character of the position. */
  GetModificationCharacter(): number {
    return this.GetModificationPosition()[1];
  }

  /** Moves the position. The line must exist; the character may lie past its end. */
  SetModificationPosition(line: number, character: number): void {
    const { offset, overhang } = pointAt(this[ROPE], line, character);
    this[ENGINE].document.cursor.moveTo(offset, overhang);
  }

  /** Moves the position to another line, at the same character. */
  SetModificationLine(line: number): void {
    this.SetModificationPosition(line, this.GetModificationCharacter());
  }

  /** Moves the position within its line. */
  SetModificationCharacter(character: number): void {
    this.SetModificationPosition(this.GetModificationLine(), character);
  }

  /** Moves the position by so many lines and characters. Leaving the text is `OUT_OF_RANGE`. */
  OffsetModificationPosition(lines: number, characters: number): void {
    if (this.OffsetModificationPositionGuarded(lines, characters)) return;
    const [line, character] = this.GetModificationPosition();
    throw new VipbufError(
      'OUT_OF_RANGE',
      `Moving by ${lines}:${characters} from ${line}:${character} leaves the text. ` +
        'OffsetModificationPositionGuarded stays put instead.',
    );
  }

  /** Moves the position by so many lines and characters if that stays in the text, and says whether it did. */
  OffsetModificationPositionGuarded(lines: number, characters: number): boolean {
    const position = this.GetModificationPosition();
    const line = position[0] + check.integer(lines, 'The number of lines');
    const character = position[1] + check.integer(characters, 'The number of characters');
    if (character < 0 || !this.HasLine(line)) return false;
    this.SetModificationPosition(line, character);
    return true;
  }

  /** Selects from the anchor to the head, which may come in either order. */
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

  /** The start and the end of the selection in text order, or nothing if it is empty. */
  GetSelectionBoundaries(): SelectionBoundaries | undefined {
    return boundariesOf(this[ROPE], this[ENGINE].document.cursor);
  }

  /** The end of the selection that stays when it is extended, if it is set. */
  GetSelectionAnchor(): Position | undefined {
    const { selection } = this[ENGINE].document.cursor;
    return selection && positionOfPoint(this[ROPE], selection.anchor);
  }

  /** The end of the selection that moves when it is extended, if it is set. */
  GetSelectionHead(): Position | undefined {
    const { selection } = this[ENGINE].document.cursor;
    return selection && positionOfPoint(this[ROPE], selection.head);
  }

  /** Moves the anchor. With no selection, it starts an empty one there. */
  SetSelectionAnchor(line: number, character: number): void {
    this.SetSelectionBoundaries(line, character, ...(this.GetSelectionHead() ?? [line, character]));
  }

  /** Moves the head. With no selection, the anchor is the position. */
  SetSelectionHead(line: number, character: number): void {
    this.SetSelectionBoundaries(
      ...(this.GetSelectionAnchor() ?? this.GetModificationPosition()),
      line,
      character,
    );
  }

  /** The selected text, or `''`. */
  GetSelectionText(): string {
    const range = this[ENGINE].document.cursor.range();
    return range ? this.GetText(range[0].offset, range[1].offset) : '';
  }

  /** Whether nothing is selected. */
  IsSelectionEmpty(): boolean {
    return !this[ENGINE].document.cursor.range();
  }

  /** Drops the selection and keeps its text. */
  ClearSelection(): void {
    this[ENGINE].document.cursor.selection = undefined;
  }

  /** Selects the whole text. Counts the whole of a lazy file. */
  SelectAll(): void {
    this.SetSelectionBoundaries(0, 0, ...this.GetPosition(this.GetLength()));
  }
}
