// One editor's cursors in the buffer, and the way in which its user's edits get there.
import { ChangeSet, removeTap, SelectionSet, standard } from '../../browser.js';
import { hasCode, NAME } from './connection.js';
import type { Connection, Host } from './connection.js';
import { holdCursorWrap } from './cursor-wrap.js';
import { recordEdit, typeAtCursors } from './edits.js';
import { recordIdleKey, recordMove } from './moves.js';
import type { Key } from './moves.js';
import { mapSelections, sameSelections, selectionsOf } from './selections.js';
import type { Selections } from './selections.js';
import type { TextLink } from './text-link.js';

/** What caused an editor's changes. `Undo` and `Redo` come from a history of its own, and the buffer's takes their place. */
export type Cause = 'typing' | 'composing' | 'Undo' | 'Redo' | 'other';

export interface Editor {
  /** The editor as its user knows it, for `event.tag`. */
  readonly tag: object;
  selections(): Selections;
  /** Whether the keyboard is in the editor. */
  hasFocus(): boolean;
  /** Whether the keyboard is in some other part of the page. */
  isFocusElsewhere(): boolean;
}

/** What an editor is to do with its cursors. */
export interface CursorUpdate {
  /** Where they go; nothing if they need no moving. */
  readonly selections: Selections | undefined;
  readonly reveal: boolean;
  /** To be called when the editor has done it. */
  done(): void;
}

/** Says that an editor's text is not the same as any version of the buffer's. */
const NO_VERSION = -1;

export class Pane {
  private readonly connection: Connection;
  private set: SelectionSet | undefined;
  private releaseCursorWrap: (() => void) | undefined;
  /** The editor's cursors when it last agreed with the buffer, and the text that they are in. */
  private shown: { readonly selections: Selections; readonly textVersion: number } | undefined;
  /** What the editor was last asked to show. It may have fewer cursors, or keep them out of a fold. */
  private asked: Selections | undefined;
  private cause: Cause | undefined;
  private hasMoved: boolean = false;
  private wantsFocus: boolean = false;
  private mustReveal: boolean = false;
  private key: Key | undefined;
  /** What the input method has written so far at the first cursor. */
  private composed: { readonly from: number; readonly to: number } | undefined;

  constructor(
    private readonly link: TextLink,
    private readonly editor: Editor,
  ) {
    this.connection = link.connection;
  }

  private get host(): Host {
    return this.connection.host;
  }

  /** Notes why the editor's text changed. */
  edited(cause: Cause): void {
    const isSameRun = cause === this.cause && (cause === 'typing' || cause === 'composing');
    this.cause = this.cause === undefined || isSameRun ? cause : 'other';
  }

  moved(): void {
    this.hasMoved = true;
  }

  focused(): void {
    this.wantsFocus = true;
  }

  startedComposing(): void {
    this.composed = undefined;
  }

  /** Notes a key before the editor acts on it. Returns true if the buffer has used it up. */
  pressed(key: Key): boolean {
    const { host, set } = this;
    this.key = key;
    if (!set || key.isComposing || !this.connection.isIdle()) return false;
    if (host.IsRecording?.()) set.use(() => recordIdleKey(host, key));
    const command = snippetCommandOf(key);
    if (!command || set.use(() => standard(host).GetSnippetField?.()) === undefined) return false;
    this.attempt(() => standard(host)[command]?.());
    this.link.sync();
    // Escape also closes whatever the editor has open.
    return command !== 'EndSnippet';
  }

  released(): void {
    this.key = undefined;
  }

  /** Undoes or redoes in the buffer, for the editor's user. */
  travel(direction: 'Undo' | 'Redo'): void {
    this.link.sync();
    this.mustReveal = true;
    this.attempt(() => this.host[direction]());
    this.link.sync();
  }

  write(changes: ChangeSet, unshown: ChangeSet): void {
    const { host, shown, cause = 'other' } = this;
    const own = this.editor.selections();
    const after = mapSelections(own, unshown);
    const isCurrent = unshown.isEmpty && shown?.textVersion === this.connection.context.textVersion;
    const before = isCurrent && !changes.isEmpty ? shown.selections : undefined;
    this.cause = this.asked = undefined;
    // Monaco reports these cursors again after the edit, which is then no move.
    this.shown = { selections: own, textVersion: NO_VERSION };
    this.hasMoved = false;
    if (cause === 'Undo' || cause === 'Redo') return this.attempt(() => host[cause]());
    const isRecording = host.IsRecording?.() === true;
    if (cause !== 'composing' || !isCurrent) this.composed = undefined;
    else if (!isRecording || after.list.length === 1) changes = this.overWholeComposition(changes);
    const edit = (set: SelectionSet): void => {
      if (isRecording) {
        const start = before ?? visibleSelections(host, set);
        this.select(set, start);
        return recordEdit(host, changes, start, after, this.key);
      }
      if (before) this.select(set, before);
      if (before && cause === 'typing' && typeAtCursors(host, changes, before, after)) return;
      host.ApplyChanges(changes);
      this.select(set, after);
    };
    this.attempt((set) =>
      standard(host).Transact({ tag: this.editor.tag, merge: cause !== 'other' }, () => edit(set)),
    );
  }

  /** Gives the buffer the editor's cursors and focus, if they have changed. */
  writeCursors(unshown: ChangeSet): void {
    const set = this.set ?? this.start();
    if (this.hasMoved) {
      this.hasMoved = false;
      const { host, shown } = this;
      const own = this.editor.selections();
      if (!sameSelections(own, shown?.selections)) {
        const target = mapSelections(own, unshown);
        this.shown = {
          selections: own,
          textVersion: unshown.isEmpty ? this.connection.context.textVersion : NO_VERSION,
        };
        this.asked = undefined;
        this.attempt(() => {
          if (host.IsRecording?.() && isStream(host)) recordMove(host, target, this.key);
          else
            standard(host).Transact({ tag: this.editor.tag, record: false }, () => this.select(set, target));
        });
      }
    }
    if (!this.wantsFocus) return;
    this.wantsFocus = false;
    set.focus();
  }

  /** Says what to do with the editor's cursors once it has taken `changes`. Ask before it does. */
  cursorUpdate(changes: ChangeSet): CursorUpdate {
    const set = this.set ?? this.start();
    const own = this.editor.selections();
    const wanted = set.use(() => visibleSelections(this.host, set));
    const isSettled =
      changes.isEmpty &&
      (sameSelections(wanted, own) ||
        (sameSelections(wanted, this.asked) && sameSelections(own, this.shown?.selections)));
    // A cursor that only went along with the text is left where it is, even out of sight.
    const wasMoved = wanted.list[wanted.primary].head !== changes.mapOffset(own.list[own.primary].head);
    const reveal = !isSettled && (this.mustReveal || (wasMoved && set.hasFocus));
    const { textVersion } = this.connection.context;
    if (!changes.isEmpty && this.composed) {
      const { from, to } = this.composed;
      this.composed = { from: changes.mapOffset(from, 'right'), to: changes.mapOffset(to) };
    }
    this.asked = wanted;
    this.mustReveal = false;
    return {
      selections: isSettled ? undefined : wanted,
      reveal,
      done: (): void => {
        const isUntouched = !this.hasMoved && this.cause === undefined;
        this.shown = { selections: isUntouched ? this.editor.selections() : wanted, textVersion };
      },
    };
  }

  /** Gives up the editor's cursors. If commands were using them, the buffer's own take their place. */
  close(): void {
    const { set, connection } = this;
    if (!set) return;
    this.set = undefined;
    removeTap(standard(this.host).hooks.rangesChange, this.sync);
    if (set.hasFocus) SelectionSet.shared(connection.buffer).set(set.get(), set.primaryIndex);
    set.close();
    this.releaseCursorWrap?.();
  }

  private readonly sync = (): void => this.link.sync();

  private start(): SelectionSet {
    const { buffer } = this.connection;
    const set = (this.set = SelectionSet.create(buffer));
    set.onChange(this.sync);
    standard(this.host).hooks.rangesChange.tap(NAME, this.sync);
    this.releaseCursorWrap = holdCursorWrap(this.connection);
    if (SelectionSet.shared(buffer).hasFocus || this.editor.hasFocus()) set.focus();
    return set;
  }

  /** Runs the user's command at the editor's cursors. A refusal is no failure: the link puts the editor right. */
  private attempt(work: (set: SelectionSet) => unknown): void {
    const set = this.set ?? this.start();
    this.wantsFocus ||= !this.editor.isFocusElsewhere();
    try {
      set.use(() => work(set));
    } catch (error) {
      if (!hasCode(error, 'READ_ONLY', 'VETOED')) this.connection.report(error);
    }
  }

  private select(set: SelectionSet, selections: Selections): void {
    if (!isStream(this.host)) set.blockType = 'stream';
    if (!sameSelections(selections, selectionsOf(set))) set.set(selections.list, selections.primary);
  }

  /**
   * Editors report only the characters that an input method changed. Rewriting all that it has
   * composed keeps the undo step open, however long the user thinks about the word.
   */
  private overWholeComposition(changes: ChangeSet): ChangeSet {
    const { host, composed } = this;
    const [first, ...rest] = changes;
    if (!first) return changes;
    const touches = composed && first.from <= composed.to && first.to >= composed.from;
    const { from, to } =
      touches && composed.to <= (rest[0]?.from ?? Infinity)
        ? { from: Math.min(first.from, composed.from), to: Math.max(first.to, composed.to) }
        : first;
    const insert = host.GetText(from, first.from) + first.insert + host.GetText(first.to, to);
    this.composed = { from, to: from + insert.length };
    return ChangeSet.of([{ from, to, insert }, ...rest]);
  }
}

function snippetCommandOf(key: Key): 'NextSnippetField' | 'PreviousSnippetField' | 'EndSnippet' | undefined {
  if (key.ctrlKey || key.altKey || key.metaKey) return undefined;
  if (key.key === 'Tab') return key.shiftKey ? 'PreviousSnippetField' : 'NextSnippetField';
  return key.key === 'Escape' ? 'EndSnippet' : undefined;
}

function isStream(host: Host): boolean {
  return (host.GetBlockType?.() ?? 'stream') === 'stream';
}

/** The focused set as an editor can show it. A vertical block is a selection on each of its lines. */
function visibleSelections(host: Host, set: SelectionSet): Selections {
  const ranges = isStream(host) ? [] : (host.GetSelectionRanges?.() ?? []);
  if (ranges.length > 0)
    return { list: ranges.map(([anchor, head]) => ({ anchor, head })), primary: ranges.length - 1 };
  return { list: set.get().map(({ anchor, head }) => ({ anchor, head })), primary: set.primaryIndex };
}
