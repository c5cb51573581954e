// A snippet that is being filled in, as an immutable value, so that a failed command takes it back.
// It follows edits itself: ranges cannot tell which of two touching fields an insertion belongs to.
import type { Change, SelectionSet, Snapshot, TextBuffer } from '../../buffer/index.js';
import type { Field } from './expand.js';

/** How many edits undo can go back before the snippet ends. */
const REMEMBERED_LAYOUTS = 200;

interface Layout {
  /** The fields that no edit has destroyed, inner ones first. */
  readonly fields: readonly Field[];
  readonly points: readonly number[];
  /** How much longer the text is than when the snippet was inserted. */
  readonly growth: number;
}

export interface Session extends Layout {
  /** The cursors that fill it in. */
  readonly owner: SelectionSet;
  /** The number of the tab stop that they are at. */
  readonly current: number;
  /** The fields whose mirrors are behind. */
  readonly edited: readonly Field[];
  /** Whether undo or redo has run, so that the layout has to be found among the past ones. */
  readonly travelled: boolean;
  /** Earlier layouts with their texts, oldest first. */
  readonly past: readonly (Layout & { readonly text: Snapshot })[];
  /** Its template, until the command that inserted it has ended. */
  readonly template: string | undefined;
}

export function rangeOf({ points }: Layout, { open, close }: Field): [from: number, to: number] {
  return [points[open], points[close]];
}

export function isEditable({ leads, transform }: Field): boolean {
  return leads || !transform;
}

function fieldsAround({ fields, points }: Layout, from: number, to: number): Field[] {
  return fields.filter(({ open, close }) => points[open] <= from && to <= points[close]);
}

function currentAmong({ current }: Session, fields: readonly Field[]): Field | undefined {
  const own = fields.filter((field) => field.index === current && isEditable(field));
  return own.find(({ leads }) => leads) ?? own.at(0);
}

/** The field that a cursor at this offset fills in. The current one wins where fields touch or nest. */
export function fieldAt(session: Session, offset: number): Field | undefined {
  const around = fieldsAround(session, offset, offset);
  return currentAmong(session, around) ?? around.find((field) => field.index !== 0 && isEditable(field));
}

/** The fields to select for a tab stop: one at each cursor, or all of the final stop. */
export function targetsOf({ fields }: Layout, index: number): Field[] {
  const own = fields.filter((field) => field.index === index && isEditable(field));
  if (index === 0) return own;
  const bySite = new Map<number, Field>();
  for (const field of own) if (field.leads || !bySite.has(field.site)) bySite.set(field.site, field);
  return [...bySite.values()];
}

/** The tab stop after `from`, or with a step of -1 the one before. After the last comes 0. */
export function stopBeside({ fields }: Layout, from: number, step: 1 | -1): number | undefined {
  const beyond = fields.filter(
    (field) => field.index !== 0 && isEditable(field) && (field.index - from) * step > 0,
  );
  if (beyond.length === 0) return step > 0 ? 0 : undefined;
  return step * Math.min(...beyond.map(({ index }) => step * index));
}

/** The session after a change. `mirror` is the field that is being brought up to date by it, if any. */
export function follow(session: Session, change: Change, mirror: Field | undefined): Session {
  const { from, to } = change;
  const { points } = session;
  const grew = (change.snapshot?.GetLength() ?? change.insert.length) - (to - from);
  const around = fieldsAround(session, from, to);
  // Text inserted at an edge belongs to a field only if it is the current one.
  const owner =
    around.find((field) => field === mirror) ??
    currentAmong(session, around) ??
    (to > from ? around.at(0) : undefined);
  const [low, high] = owner ? [owner.open, owner.close] : [-1, points.length];
  const edited = new Set(session.edited);
  // Points from this one on move. An end at the change's start stays, and a start there moves.
  let firstMoved = high;
  const fields = session.fields.filter((field) => {
    const { open, close } = field;
    if (open <= low && close >= high && field !== mirror) edited.add(field);
    if (open <= low || close >= high) return true;
    const [start, end] = [points[open], points[close]];
    if (start >= from) firstMoved = Math.min(firstMoved, open);
    const covered = to > from && from <= start && end <= to;
    if (owner && covered) return false;
    if (from >= end || to <= start) return true;
    edited.add(field);
    return !covered && start <= from && to <= end;
  });
  const moved = points.map((point, at) =>
    at > low && (at >= firstMoved || point > from) ? Math.max(point, to) + grew : point,
  );
  return { ...session, fields, points: moved, growth: session.growth + grew, edited: [...edited] };
}

export function remember(session: Session, buffer: TextBuffer): Session {
  const { fields, points, growth, past } = session;
  if (past.at(-1)?.points === points) return session;
  return {
    ...session,
    past: [...past.slice(-REMEMBERED_LAYOUTS), { fields, points, growth, text: buffer.Snapshot() }],
  };
}

/** The session with the past layout that fits the text after an undo or a redo, if there is one. */
export function recall(session: Session, buffer: TextBuffer): Session | undefined {
  const found = session.past.findLast(
    (layout) =>
      layout.growth === session.growth &&
      layout.fields.every((field) => {
        const [from, to] = rangeOf(layout, field);
        return buffer.ClampOffset(to) === to && buffer.GetText(from, to) === layout.text.GetText(from, to);
      }),
  );
  return found && { ...session, fields: found.fields, points: found.points, edited: [], travelled: false };
}
