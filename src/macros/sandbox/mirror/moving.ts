import type { Position } from '../../../buffer/index.js';
import type { Model } from './model.js';
import type { CursorState, Prediction } from './types.js';

/** The commands that move and select. Self-contained: see `scriptOf`. */
export function predictMoving(model: Model): Record<string, Prediction> {
  const { UNSURE, pages, isIndex, isPlace, moveTo } = model;
  const MAY_JOIN = /\r|[\u0300-\uffff]/;
  /** In a line without these, a character's column is its index. */
  const NOT_ONE_COLUMN = /[^ -~]/;
  const MOST_STEPS = 4096;
  const cursor = (): CursorState => model.cursor as CursorState;

  const place = (line: unknown, character: unknown): unknown =>
    isPlace(line, character) ? moveTo(line as number, character as number) : UNSURE;

  function offset(lines: unknown, characters: unknown): unknown {
    if (!Number.isSafeInteger(lines) || !Number.isSafeInteger(characters)) return UNSURE;
    const [line, character] = cursor().position;
    return place(line + (lines as number), character + (characters as number));
  }

  /** Ends a `Move...` command, which drops the selection and says whether it moved. */
  function arrive(line: number, character: number, goalColumn?: number): boolean {
    const state = cursor();
    const moved =
      state.selection !== undefined || line !== state.position[0] || character !== state.position[1];
    state.selection = undefined;
    state.position = [line, character];
    state.goalColumn = goalColumn;
    return moved;
  }

  /** The position, or the start or end of a selection that lies in one line and is not empty. */
  function origin(edge: 'start' | 'end'): Position | undefined {
    const { position, selection } = cursor();
    if (!selection) return position;
    const [anchor, head] = selection;
    if (anchor[0] !== head[0] || anchor[1] === head[1]) return undefined;
    return anchor[1] < head[1] === (edge === 'end') ? head : anchor;
  }

  function sideways(direction: number, count: unknown = 1): unknown {
    const from = origin(direction < 0 ? 'start' : 'end');
    const text = from && pages.get(from[0]);
    if (!from || text === undefined || !isIndex(count) || count === 0 || from[1] > text.length) return UNSURE;
    // Going to the selection's edge is the first step.
    const to = from[1] + direction * (cursor().selection ? count - 1 : count);
    const passed = text.slice(Math.max(0, Math.min(from[1], to) - 1), Math.max(from[1], to) + 1);
    return to < 0 || to > text.length || MAY_JOIN.test(passed) ? UNSURE : arrive(from[0], to);
  }

  function vertically(direction: number, count: unknown = 1): unknown {
    const { position, selection, goalColumn } = cursor();
    if (selection || !isIndex(count) || count === 0 || count > MOST_STEPS) return UNSURE;
    const line = position[0] + direction * count;
    const [here, there] = [pages.get(position[0]), line < 0 ? undefined : pages.get(line)];
    if (here === undefined || there === undefined) return UNSURE;
    const column = goalColumn ?? position[1];
    if (goalColumn === undefined && column > 0 && NOT_ONE_COLUMN.test(here.slice(0, column + 1)))
      return UNSURE;
    // A tab that starts at the column is no obstacle. Another character there might join the one before it.
    if (NOT_ONE_COLUMN.test(there.slice(0, there[column] === '\t' ? column : column + 1))) return UNSURE;
    return arrive(line, model.cursorWrap ? Math.min(column, there.length) : column, column);
  }

  function inLine(target: (text: string, character: number) => number): unknown {
    const { position, selection } = cursor();
    const text = pages.get(position[0]);
    return selection || text === undefined ? UNSURE : arrive(position[0], target(text, position[1]));
  }

  return {
    SetModificationPosition: place,
    SetModificationLine: (line: unknown) => place(line, cursor().position[1]),
    SetModificationCharacter: (character: unknown) => place(cursor().position[0], character),
    OffsetModificationPosition: offset,
    OffsetModificationPositionGuarded: (lines: unknown, characters: unknown) =>
      offset(lines, characters) ?? true,
    SetSelectionBoundaries(
      anchorLine: number,
      anchorCharacter: number,
      headLine: number,
      headCharacter: number,
    ) {
      if (!isPlace(anchorLine, anchorCharacter) || !isPlace(headLine, headCharacter)) return UNSURE;
      cursor().selection = [
        [anchorLine, anchorCharacter],
        [headLine, headCharacter],
      ];
      return undefined;
    },
    ClearSelection: () => void (cursor().selection = undefined),
    MoveLeft: (count: unknown) => sideways(-1, count),
    MoveRight: (count: unknown) => sideways(1, count),
    MoveUp: (count: unknown) => vertically(-1, count),
    MoveDown: (count: unknown) => vertically(1, count),
    MoveToEndOfLine: () => inLine((text) => text.length),
    MoveHome: () =>
      inLine((text, character) => {
        const indent = text.length - text.trimStart().length;
        return character === indent ? 0 : indent;
      }),
  };
}
