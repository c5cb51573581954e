import { Annotation, EditorSelection, Text, Transaction } from '@codemirror/state';
import { Decoration } from '@codemirror/view';
import type { DecorationSet, EditorView, PluginValue, ViewUpdate } from '@codemirror/view';
import { ChangeSet } from '../../browser.js';
import type { ChangeRequest, TextBuffer } from '../../browser.js';
import { decorationsIn } from '../shared/decorations.js';
import { Pane } from '../shared/pane.js';
import type { Cause } from '../shared/pane.js';
import { sameSelections } from '../shared/selections.js';
import type { Selections } from '../shared/selections.js';
import { TextLink } from '../shared/text-link.js';
import type { Peer } from '../shared/text-link.js';
import { decorationSetOf, sameDecorations } from './decorations.js';

/** Marks the transactions that a binding dispatches, and carries their decorations. */
const fromBuffer = Annotation.define<{ readonly binding: Binding; readonly decorations: DecorationSet }>();

function causeOf(transaction: Transaction): Cause {
  const is = (event: string): boolean => transaction.isUserEvent(event);
  if (is('undo')) return 'Undo';
  if (is('redo')) return 'Redo';
  if (is('input.type.compose')) return 'composing';
  return is('input.type') || is('delete.backward') || is('delete.forward') ? 'typing' : 'other';
}

function changesOf(transaction: Transaction): ChangeSet {
  const changes: ChangeRequest[] = [];
  transaction.changes.iterChanges((from, to, _from, _to, text) =>
    changes.push({ from, to, insert: text.toString() }),
  );
  return ChangeSet.of(changes);
}

function selectionsOf({ ranges, mainIndex }: EditorSelection): Selections {
  return { list: ranges.map(({ anchor, head }) => ({ anchor, head })), primary: mainIndex };
}

/** The link between a buffer and one `EditorView`. */
export class Binding implements PluginValue, Peer {
  decorations: DecorationSet = Decoration.none;
  readonly pane: Pane;
  private readonly link: TextLink;
  /** The text as of the last update. */
  private doc: Text;
  /** How many updates are being passed to the view's listeners, which must get them in order. */
  private updatesUnderWay: number = 0;
  /** Whether the next changes only bring the editor in line, and so are no step for a history of its own. */
  private isCorrecting: boolean = true;

  constructor(
    buffer: TextBuffer,
    private readonly view: EditorView,
  ) {
    this.doc = view.state.doc;
    this.link = new TextLink(buffer, this);
    this.pane = new Pane(this.link, {
      tag: view,
      selections: () => selectionsOf(view.state.selection),
      hasFocus: () => view.root.activeElement === view.contentDOM,
      isFocusElsewhere(): boolean {
        const { activeElement, body } = view.dom.ownerDocument;
        return activeElement !== body && !view.dom.contains(view.root.activeElement);
      },
    });
    this.link.open();
  }

  update(update: ViewUpdate): void {
    const { link, pane } = this;
    this.doc = update.state.doc;
    for (const transaction of update.transactions) {
      const own = transaction.annotation(fromBuffer);
      if (own?.binding === this) {
        this.decorations = own.decorations;
        continue;
      }
      if (transaction.selection) pane.moved();
      if (!transaction.docChanged) continue;
      this.decorations = this.decorations.map(transaction.changes);
      const cause = causeOf(transaction);
      this.isCorrecting ||= cause === 'Undo' || cause === 'Redo';
      if (transaction.isUserEvent('input.type.compose.start')) pane.startedComposing();
      pane.edited(cause);
      link.receive(changesOf(transaction));
    }
  }

  /** Runs before the view's other listeners, so that they find the edit in the buffer. */
  beforeListeners(): void {
    this.updatesUnderWay++;
    this.link.sync();
  }

  /** Runs after them, so that they hear of a correction after the edit that it corrects. */
  afterListeners(): void {
    this.updatesUnderWay = Math.max(0, this.updatesUnderWay - 1);
    this.link.sync();
  }

  focused(): void {
    this.pane.focused();
    this.link.sync();
  }

  destroy(): void {
    this.link.close();
  }

  text(): string {
    return this.view.state.doc.toString();
  }

  length(): number {
    return this.view.state.doc.length;
  }

  leads(): boolean {
    return false;
  }

  canRead(): boolean {
    // A plugin ahead of this one may use the buffer when the view has a new state and this has not seen it.
    return this.view.state.doc === this.doc;
  }

  canShow(): boolean {
    // CodeMirror has no public way to ask whether `dispatch` would throw.
    return this.updatesUnderWay === 0 && !(this.view as { updateState?: number }).updateState;
  }

  write(changes: ChangeSet, unshown: ChangeSet): void {
    this.pane.write(changes, unshown);
  }

  writeCursors(unshown: ChangeSet): void {
    this.pane.writeCursors(unshown);
  }

  show(changes: ChangeSet): void {
    const { view } = this;
    const { selections, reveal, done } = this.pane.cursorUpdate(changes);
    // What is in sight after changes is known only once the view has them. The link then calls again.
    const decorations = changes.isEmpty
      ? decorationSetOf(decorationsIn(this.link.connection.host, view.visibleRanges))
      : undefined;
    const addToHistory = !this.isCorrecting;
    this.isCorrecting = false;
    if (selections || (decorations && !sameDecorations(decorations, this.decorations))) {
      const own = view.state.changes(
        Array.from(changes, ({ from, to, insert }) => ({ from, to, insert: Text.of(insert.split('\n')) })),
      );
      // Setting the selection, even to where it is, ends a composition and forgets the goal column.
      const moves = selections && !sameSelections(selections, selectionsOf(view.state.selection.map(own)));
      const ranges = moves
        ? selections.list.map(({ anchor, head }) => EditorSelection.range(anchor, head))
        : undefined;
      view.dispatch({
        changes: own,
        selection: ranges && EditorSelection.create(ranges, selections?.primary),
        scrollIntoView: reveal,
        filter: false,
        annotations: [
          fromBuffer.of({ binding: this, decorations: decorations ?? this.decorations.map(own) }),
          Transaction.addToHistory.of(addToHistory),
        ],
      });
    }
    done();
  }

  detach(): void {
    this.decorations = Decoration.none;
  }

  cleanUp(): void {
    this.pane.close();
  }
}
