import { check, definePlugin, SelectionSet } from '../../buffer/index.js';
import { cursors } from '../cursors/index.js';
import { indent } from '../indent/index.js';
import type { Field, Fields } from './expand.js';
import type { Context, Host, SnippetsLocal, SnippetsState } from './host.js';
import { insertAtCursors } from './insert.js';
import type { SnippetOptions } from './insert.js';
import { rangeOf, stopBeside, targetsOf } from './session.js';
import type { Session } from './session.js';
import { activeField, cursorOffset, settle, startTracking, unload, write } from './tracking.js';
import { applyTransform } from './transform.js';

export type { SnippetOptions };

/** The field of a snippet that the cursor is in. */
export interface SnippetField {
  /** The number of its tab stop. */
  readonly index: number;
  /** The offset where it starts. */
  readonly from: number;
  /** The offset where it ends. */
  readonly to: number;
  /** The choices that the template offers for this field, to show in a menu. It is empty for other fields. */
  readonly choices: readonly string[];
}

function checkOptions(options: SnippetOptions | undefined): SnippetOptions {
  const given = check.options(options, 'The options', ['variables', 'indent']);
  if (given.indent !== undefined) check.boolean(given.indent, '"indent"');
  for (const [name, value] of Object.entries(check.options(given.variables, '"variables"')))
    check.string(value, `The variable ${name}`);
  return given;
}

/** Selects a tab stop of a session that lies in the `outer` ones. The final stop ends it. */
function goTo(
  context: Context,
  buffer: Host,
  outer: readonly Session[],
  session: Session,
  index: number,
  site: number,
): void {
  const found = targetsOf(session, index);
  // The final stop is gone if it lay in a placeholder that was replaced.
  const targets = found.length > 0 ? found : targetsOf(session, session.current);
  const selections = targets.map((field) => {
    const [from, to] = rangeOf(session, field);
    return [...buffer.GetPosition(found.length > 0 ? from : to), ...buffer.GetPosition(to)] as const;
  });
  buffer.SetSelections(
    selections,
    Math.max(
      0,
      targets.findIndex((field) => field.site === site),
    ),
  );
  context.setState({ sessions: index === 0 ? outer : [...outer, { ...session, current: index }] });
  if (index !== 0) startTracking(context, buffer);
}

function settledField(context: Context, buffer: Host): [Session, Field] | undefined {
  settle(context, buffer);
  return activeField(context, buffer);
}

function move(context: Context, buffer: Host, step: 1 | -1): boolean {
  const [active, field] = settledField(context, buffer) ?? [];
  const index = active && field && stopBeside(active, field.index, step);
  if (!active || !field || index === undefined) return false;
  const at = context.state.sessions.indexOf(active);
  const now = (): Session => context.state.sessions[at];
  // A tab stop that has nothing but a transform is typed in, and transformed when it is left.
  for (const each of targetsOf(active, field.index)) {
    if (!each.transform) continue;
    const text = applyTransform(each.transform, buffer.GetText(...rangeOf(now(), each)), context.budget);
    write(context, buffer, now(), each, text);
  }
  goTo(context, buffer, context.state.sessions.slice(0, at), now(), index, field.site);
  return true;
}

/** Snippets in LSP's syntax, with fields to fill in. */
export const snippets = definePlugin({
  name: 'snippets',
  requires: [cursors, indent],
  traits: { InsertSnippet: { fails: 'never', typing: false }, EndSnippet: { fails: 'never' } },
  state: (): SnippetsState => ({ sessions: [], shown: undefined }),
  local: (): SnippetsLocal => ({}),
  commands: {
    /**
     * Inserts a snippet at every cursor, and selects its first field. Selected text is replaced. The template
     * uses LSP's snippet syntax.
     */
    InsertSnippet(this: Context, buffer: Host, template: string, options?: SnippetOptions): void {
      check.string(template, 'The template');
      const checked = checkOptions(options);
      const owner = SelectionSet.focused(buffer);
      // `RunAtEachSelection` calls this once a cursor, and those copies are filled in together.
      const last = this.state.sessions.at(-1);
      const joins = last?.template === template && (last.points.at(-1) as number) <= cursorOffset(buffer);
      const laidOut: Fields = joins
        ? { fields: [...last.fields], points: [...last.points] }
        : { fields: [], points: [] };
      const staying = this.state.sessions.slice(0, joins ? -1 : undefined);
      this.setState({ sessions: staying.filter((each) => each.owner === owner) });
      const firstNew = laidOut.fields.length;
      const site = insertAtCursors(this, buffer, template, checked, laidOut);
      const { sessions: outer } = this.state;
      const fields = laidOut.fields.slice(firstNew);
      const session = {
        ...laidOut,
        growth: 0,
        owner,
        current: 0,
        edited: [],
        travelled: false,
        past: [],
        template,
      };
      const current = stopBeside({ ...session, fields }, 0, 1) ?? 0;
      goTo(this, buffer, outer, { ...session, fields }, current, site);
      if (joins) this.setState({ sessions: [...outer, { ...session, current: current || last.current }] });
    },

    /**
     * Selects the active snippet's next field. After the last field it goes to `$0`, which ends the snippet.
     * Returns false if no snippet is active.
     */
    NextSnippetField(this: Context, buffer: Host): boolean {
      return move(this, buffer, 1);
    },

    /** Selects the active snippet's previous field. Returns whether there was one. */
    PreviousSnippetField(this: Context, buffer: Host): boolean {
      return move(this, buffer, -1);
    },

    /**
     * Ends all active snippets. The text and the cursors stay as they are. Returns whether any was active.
     */
    EndSnippet(this: Context, buffer: Host): boolean {
      const wasActive = settledField(this, buffer) !== undefined;
      this.setState({ sessions: [] });
      return wasActive;
    },
  },
  queries: {
    /** Returns the field that the cursor is in, or `undefined` if no snippet is active. */
    GetSnippetField(this: Context, buffer: Host): SnippetField | undefined {
      const [session, field] = activeField(this, buffer) ?? [];
      if (!session || !field) return undefined;
      const [from, to] = rangeOf(session, field);
      return { index: field.index, from, to, choices: field.choices ?? [] };
    },
  },
  apply(this: Context, buffer: Host): void {
    this.onUnload(() => unload(this, buffer));
  },
});
