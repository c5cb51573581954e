// Runs work at each selection by making it the engine's own in turn.
import type { Position } from '../../buffer/index.js';
import { comparePositions, Pin } from '../../kit/pin.js';
import {
  endsOf,
  makePrimary,
  mergedSelections,
  primaryEnds,
  release,
  secondaryAt,
  setOthers,
} from './cursor-set.js';
import type { Context, CursorSelection, Host, Merged, Secondary } from './cursor-set.js';

/** Where a cursor was left. These pins stick left, so text that a neighbour types right there stays the neighbour's. */
interface Visited {
  readonly anchor: Pin;
  readonly head: Pin;
  readonly goal: Secondary['goal'];
}

function isAt(cursor: Secondary, anchor: Position, head: Position): boolean {
  return (
    comparePositions(cursor.anchor.position, anchor) === 0 &&
    comparePositions(cursor.head.position, head) === 0
  );
}

function goalOf(context: Context, buffer: Host): Secondary['goal'] {
  const column = buffer.GetGoalColumn();
  return column === undefined ? undefined : { column, textVersion: context.textVersion };
}

function restoreGoal(context: Context, buffer: Host, goal: Secondary['goal']): void {
  const column = goal?.textVersion === context.textVersion ? goal.column : undefined;
  if (column !== buffer.GetGoalColumn()) buffer.SetGoalColumn(column);
}

/** One pair of pins for a merged selection: those that it has, if they are right. */
function pinned(context: Context, buffer: Host, selection: Merged): Secondary {
  const { members, primary } = selection;
  if (!primary && members.length === 1) return members[0];
  members.forEach(release);
  const goal = primary ? goalOf(context, buffer) : members[0].goal;
  return { ...secondaryAt(buffer, ...endsOf(selection)), goal };
}

function leave(context: Context, buffer: Host): Visited {
  const [anchor, head] = primaryEnds(buffer);
  const pin = new Pin(buffer, head, 'left');
  return {
    head: pin,
    anchor: anchor === head ? pin : new Pin(buffer, anchor, 'left'),
    goal: goalOf(context, buffer),
  };
}

export function visitEach(
  context: Context,
  buffer: Host,
  work: (selection: CursorSelection, index: number) => void,
): void {
  if (!context.state.others) {
    const [anchor, head] = primaryEnds(buffer);
    return work([...anchor, ...head], 0);
  }
  const selections = mergedSelections(context, buffer);
  const cursors = selections.map((selection) => pinned(context, buffer, selection));
  // The work sees one cursor, so that `Paste` or a nested visit does not go round all of them again.
  context.setState({ others: undefined });
  const visited = cursors.map((cursor, index) => {
    const [anchor, head] = [cursor.anchor.position, cursor.head.position];
    makePrimary(buffer, anchor, head);
    restoreGoal(context, buffer, cursor.goal);
    work([...anchor, ...head], index);
    return leave(context, buffer);
  });
  const others: Secondary[] = [];
  visited.forEach((left, index) => {
    const [anchor, head] = [left.anchor.position, left.head.position];
    release(left);
    const { primary } = selections[index];
    const kept = !primary && isAt(cursors[index], anchor, head);
    if (!kept) release(cursors[index]);
    if (primary) {
      makePrimary(buffer, anchor, head);
      restoreGoal(context, buffer, left.goal);
    } else others.push({ ...(kept ? cursors[index] : secondaryAt(buffer, anchor, head)), goal: left.goal });
  });
  setOthers(context, others, context.state.others);
}
