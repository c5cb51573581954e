// Keeps the active snippets in step with the text and the cursor.
import { removeTap, SelectionSet, standard } from '../../buffer/index.js';
import type { BeforeChangeEvent } from '../../buffer/index.js';
import type { Field } from './expand.js';
import type { Context, Host } from './host.js';
import { fieldAt, follow, isEditable, rangeOf, recall, remember } from './session.js';
import type { Session } from './session.js';
import { applyTransform } from './transform.js';

const LAYER = 'snippet';

export function cursorOffset(buffer: Host): number {
  return buffer.GetOffset(...buffer.GetModificationPosition());
}

/** The innermost snippet that has the focused cursor in a field, and that field. */
export function activeField({ state }: Context, buffer: Host): [Session, Field] | undefined {
  for (const session of state.sessions.toReversed()) {
    const field =
      session.owner === SelectionSet.focused(buffer) &&
      !session.travelled &&
      fieldAt(session, cursorOffset(buffer));
    if (field) return [session, field];
  }
  return undefined;
}

/** The session at the field that the cursor is in now, or nothing if it is in none. Another pane's cursor does not count. */
function atCursor(session: Session, buffer: Host): Session | undefined {
  if (session.owner !== SelectionSet.focused(buffer)) return session;
  const field = fieldAt(session, cursorOffset(buffer));
  return field && (field.index === session.current ? session : { ...session, current: field.index });
}

function update(context: Context, change: (session: Session) => Session | undefined): void {
  context.setState({ sessions: context.state.sessions.flatMap((session) => change(session) ?? []) });
}

function followChanges(context: Context, buffer: Host, { changes, origin }: BeforeChangeEvent): void {
  const { mirror } = context.local;
  update(context, (before) => {
    const travelled = before.travelled || origin !== 'edit';
    const start = travelled ? { ...before, travelled } : (!mirror && atCursor(before, buffer)) || before;
    return changes.reduce((session, change) => follow(session, change, mirror), start);
  });
}

/** Gives a field new text. Only what differs is replaced, so that a keystroke stays one to `mergeTyping`. */
export function write(context: Context, buffer: Host, session: Session, field: Field, text: string): void {
  const [from, to] = rangeOf(session, field);
  const old = buffer.GetText(from, to);
  const splitsPair = (at: number): boolean => /[\udc00-\udfff]/.test(text.charAt(at));
  const most = Math.min(old.length, text.length);
  let head = 0;
  while (head < most && old[head] === text[head]) head++;
  if (head > 0 && splitsPair(head)) head--;
  let tail = 0;
  while (tail < most - head && old.at(-tail - 1) === text.at(-tail - 1)) tail++;
  if (splitsPair(text.length - tail)) tail--;
  context.local.mirror = field;
  try {
    buffer.Replace(from + head, to - tail, text.slice(head, text.length - tail));
  } finally {
    context.local.mirror = undefined;
  }
}

/** Writing a mirror edits the fields around it, so this goes on until none is left. No mirror holds itself. */
function updateMirrors(context: Context, buffer: Host): void {
  for (;;) {
    const at = context.state.sessions.findLastIndex(({ edited }) => edited.length > 0);
    if (at < 0) return;
    const now = (): Session => context.state.sessions[at];
    const [source, ...edited] = now().edited;
    context.setState({ sessions: context.state.sessions.with(at, { ...now(), edited }) });
    if (source.transform || !now().fields.includes(source)) continue;
    for (const field of now().fields) {
      if (field === source || field.index !== source.index || field.site !== source.site) continue;
      const text = buffer.GetText(...rangeOf(now(), source));
      write(
        context,
        buffer,
        now(),
        field,
        field.transform ? applyTransform(field.transform, text, context.budget) : text,
      );
    }
  }
}

function show(context: Context, buffer: Host): void {
  const { sessions, shown } = context.state;
  const session = sessions.at(-1);
  if (session?.points === shown?.points && session?.current === shown?.current) return;
  context.setState({ shown: session });
  const ranges = session?.fields
    .filter(({ index }) => index !== 0)
    .map((field) => {
      const [from, to] = rangeOf(session, field);
      const isCurrent = field.index === session.current && isEditable(field);
      return { from, to, style: isCurrent ? 'snippet-current' : 'snippet-field' };
    });
  standard(buffer).SetRanges(LAYER, ranges ?? []);
}

/** Brings the mirrors up to date, and ends the snippets that the cursor has left. */
export function settle(context: Context, buffer: Host, outside: boolean = false): void {
  update(context, (session) => (session.travelled ? recall(session, buffer) : session));
  // A peer's edit is not mirrored: the peer would not expect an answer.
  if (outside) update(context, (session) => ({ ...session, edited: [] }));
  updateMirrors(context, buffer);
  update(context, (session) => {
    const kept = atCursor(session, buffer);
    return kept && remember({ ...kept, template: undefined }, buffer);
  });
}

export function startTracking(context: Context, buffer: Host): void {
  const { local } = context;
  if (local.stop) return;
  const listener = (event: BeforeChangeEvent): void => followChanges(context, buffer, event);
  const stopIfIdle = (): void => void (context.state.sessions.length === 0 && local.stop?.());
  buffer.hooks.beforeChange.tap('vipbuf.snippets', listener);
  const stopSettling = context.beforeCommit((outside) => {
    settle(context, buffer, outside);
    show(context, buffer);
    if (context.state.sessions.length === 0) context.onCommit(stopIfIdle);
  });
  local.stop = (): void => {
    local.stop = undefined;
    removeTap(buffer.hooks.beforeChange, listener);
    stopSettling();
  };
}

export function unload(context: Context, buffer: Host): void {
  if (!context.local.stop) return;
  context.local.stop();
  standard(buffer).ClearRanges(LAYER);
}
