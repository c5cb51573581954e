// Moves every cursor as a view shows the text. A macro has no view, so a move that a fold, added text or
// a measure shaped is recorded as the plain commands that lead to the same place.
import { SelectionSet, standard } from '../../buffer/index.js';
import type { Position } from '../../buffer/index.js';
import { atEachCursor, comparePositions } from '../../kit/index.js';
import type { Folds } from './folds.js';
import type { Host } from './host.js';
import { moveByRows } from './move-by-rows.js';
import type { Rows } from './rows.js';

type Verb = 'Move' | 'ExtendSelection';

const verbOf = (extend: boolean): Verb => (extend ? 'ExtendSelection' : 'Move');

/** The places from which a move may start: each cursor, and the other end of its selection. */
function startsOf(buffer: Host): Position[] {
  const ends = buffer.GetSelections().flatMap((each) => [each.slice(0, 2), each.slice(2)] as Position[]);
  return [buffer.GetModificationPosition(), ...ends];
}

/** Runs a move that differs from cursor to cursor. With several, what is recorded is where they went. */
function moveEach(buffer: Host, move: () => boolean): boolean {
  if (!buffer.HasSecondarySelections()) return move();
  const set = SelectionSet.focused(buffer);
  const unrecorded = (work: () => void): void => standard(buffer).Transact({ record: false }, work);
  const goals: (number | undefined)[] = [];
  let moved = false;
  unrecorded(() => {
    buffer.ForEachSelection(() => (moved = move() || moved));
    set.forEach(() => goals.push(set.goalColumn));
  });
  const position = buffer.GetModificationPosition();
  buffer.SetSelections(buffer.GetSelections(), buffer.GetPrimarySelectionIndex());
  // That command forgets the goal columns, and that the cursor may have left a persistent selection.
  if (comparePositions(position, buffer.GetModificationPosition()) !== 0)
    buffer.SetModificationPosition(...position);
  unrecorded(() => set.forEach((index) => (set.goalColumn = goals[index])));
  return moved;
}

/** Takes a hidden cursor to the end of the line that it is folded under, and says whether it was hidden. */
function leaveUpwards(buffer: Host, folds: Folds, verb: Verb): boolean {
  if (folds.shownLine(buffer.GetModificationLine()) === buffer.GetModificationLine()) return false;
  // This drops a selection, from whose start `MoveUp` would count.
  buffer[`${verb}ToEndOfLine`]();
  const line = buffer.GetModificationLine();
  buffer[`${verb}Up`](line - folds.shownLine(line));
  buffer[`${verb}ToEndOfLine`]();
  return true;
}

function moveOneByLines(buffer: Host, folds: Folds, count: number, verb: Verb): boolean {
  const ends =
    verb === 'Move' && buffer.GetSelectionMode() === 'transient' && buffer.GetSelectionBoundaries();
  const from = ends ? ends[count < 0 ? 0 : 2] : buffer.GetModificationLine();
  // Without `cursorWrap`, going to the selection's end counts as the first step.
  const toEnd = ends && !buffer.GetCursorWrap() ? 1 : 0;
  const sign = Math.sign(count);
  const [line] = folds.step(folds.shownLine(from), count - sign * toEnd);
  const steps = Math.max(0, sign * (line - from)) + toEnd;
  const moved = buffer[`${verb}${count < 0 ? 'Up' : 'Down'}`](ends ? Math.max(1, steps) : steps);
  return leaveUpwards(buffer, folds, verb) || moved;
}

/** Moves by lines that do not wrap. */
export function moveByLines(buffer: Host, folds: Folds, count: number, extend: boolean): boolean {
  const verb = verbOf(extend);
  const meetsFold = ([from]: Position): boolean => {
    if (folds.shownLine(from) !== from) return true;
    const [line, moved] = folds.step(from, count);
    return line !== from + moved || (moved < count && buffer.HasLine(line + 1));
  };
  if (count !== 0 && folds.wasUsed && startsOf(buffer).some(meetsFold))
    return moveEach(buffer, () => moveOneByLines(buffer, folds, count, verb));
  return atEachCursor(buffer, verb + (count < 0 ? 'Up' : 'Down'), Math.abs(count));
}

export function moveByWrappedRows(buffer: Host, rows: Rows, count: number, extend: boolean): boolean {
  const { measure, wrapAt } = rows.layouts;
  const meetsOverlay = (start: Position): boolean => (rows.step(rows.at(...start), count), rows.metOverlay);
  if (measure || startsOf(buffer).some(meetsOverlay))
    return moveEach(buffer, () => moveByRows(buffer, rows, count, extend));
  return atEachCursor(buffer, `${verbOf(extend)}ByRows`, count, wrapAt);
}

/** Takes a hidden cursor on by repeating its command from the end of the fold, if any line follows that. */
function leaveDownwards(buffer: Host, folds: Folds, verb: Verb, command: string): boolean {
  for (let passed = -1; ;) {
    const shown = folds.shownLine(buffer.GetModificationLine());
    if (shown === buffer.GetModificationLine()) return true;
    const [next, moved] = folds.step(shown, 1);
    if (moved === 0 || shown === passed) return leaveUpwards(buffer, folds, verb);
    passed = shown;
    buffer[`${verb}Down`](next - 1 - buffer.GetModificationLine());
    buffer[`${verb}ToEndOfLine`]();
    atEachCursor(buffer, command);
  }
}

/** Runs a command that moves along the text. No cursor starts or ends it in a hidden line. */
export function moveAcross(buffer: Host, folds: Folds, command: string, forward: boolean): void {
  const verb = verbOf(command.includes('ExtendSelection'));
  const isHidden = (line: number): boolean => folds.shownLine(line) !== line;
  const anyHidden = (): boolean =>
    folds.wasUsed &&
    (isHidden(buffer.GetModificationLine()) ||
      (buffer.HasSecondarySelections() && buffer.GetSelections().some(([, , line]) => isHidden(line))));
  const upwards = (): boolean => leaveUpwards(buffer, folds, verb);
  if (anyHidden()) moveEach(buffer, upwards);
  atEachCursor(buffer, command);
  if (anyHidden())
    moveEach(buffer, forward ? (): boolean => leaveDownwards(buffer, folds, verb, command) : upwards);
}
