import type { editor as Monaco, IDisposable, IRange, ISelection } from 'monaco-editor';
import { decorationsIn } from '../shared/decorations.js';
import type { Decoration, Label } from '../shared/decorations.js';
import { Pane } from '../shared/pane.js';
import type { CursorUpdate } from '../shared/pane.js';
import { sameSelections, startOf } from '../shared/selections.js';
import type { Selections } from '../shared/selections.js';
import type { TextLink } from '../shared/text-link.js';

/** The source of the cursor events that the binding causes. */
const SOURCE = 'vipbuf';
/** Ranges are drawn this many lines beyond those in sight. */
const MARGIN_LINES = 100;
/** `TrackedRangeStickiness.NeverGrowsWhenTypingAtEdges` and `ScrollType.Immediate`. */
const NEVER_GROWS = 1;
const IMMEDIATELY = 1;

export function rangeOf(model: Monaco.ITextModel, from: number, to: number): IRange {
  const { lineNumber: startLineNumber, column: startColumn } = model.getPositionAt(from);
  const { lineNumber: endLineNumber, column: endColumn } = model.getPositionAt(to);
  return { startLineNumber, startColumn, endLineNumber, endColumn };
}

/** Monaco does not say what caused an edit. A key gives a character or a pair of brackets, or erases one character. */
function looksTyped({ text, rangeLength }: Monaco.IModelContentChange): boolean {
  return text === '' ? rangeLength <= 16 : text.length <= 2 && !text.includes('\n');
}

function injected(label: Label | undefined): Monaco.InjectedTextOptions | undefined {
  return (
    label && {
      content: label.text,
      inlineClassName: label.className,
      inlineClassNameAffectsLetterSpacing: true,
    }
  );
}

/** The cursors, keys and decorations of one Monaco editor. */
export class EditorBinding {
  readonly pane: Pane;
  /** Whether the editor is in the middle of a command. */
  isUpdating: boolean = false;
  /** Whether that command has changed the text, and has yet to move the cursors. */
  awaitsCursors: boolean = false;
  private isComposing: boolean = false;
  private readonly subscriptions: IDisposable[];
  private readonly decorations: Monaco.IEditorDecorationsCollection;
  /** Describes the decorations that were last set. */
  private drawn: string = '';

  constructor(
    private readonly link: TextLink,
    readonly editor: Monaco.ICodeEditor,
    private readonly model: Monaco.ITextModel,
    unbind: () => void,
  ) {
    const pane = (this.pane = new Pane(link, {
      tag: editor,
      selections: () => this.selections(),
      hasFocus: () => editor.hasTextFocus(),
      isFocusElsewhere(): boolean {
        const { activeElement, body } = editor.getContainerDomNode().ownerDocument;
        return activeElement !== body && !editor.hasWidgetFocus();
      },
    }));
    this.decorations = editor.createDecorationsCollection();
    const caughtUp = (): void => {
      this.awaitsCursors = false;
      link.sync();
    };
    // These also fire while Monaco is drawing.
    const syncSoon = (): void => queueMicrotask(link.sync);
    this.subscriptions = [
      editor.onBeginUpdate(() => (this.isUpdating = true)),
      editor.onEndUpdate(() => {
        this.isUpdating = false;
        caughtUp();
      }),
      editor.onDidChangeModelContent(caughtUp),
      editor.onDidChangeCursorSelection(({ source }) => {
        if (source === SOURCE || source === 'modelChange') return;
        pane.moved();
        link.sync();
      }),
      editor.onDidFocusEditorText(() => {
        pane.focused();
        link.sync();
      }),
      editor.onDidCompositionStart(() => {
        this.isComposing = true;
        pane.startedComposing();
      }),
      editor.onDidCompositionEnd(() => (this.isComposing = false)),
      editor.onKeyDown((event) => {
        if (!pane.pressed(event.browserEvent)) return;
        event.preventDefault();
        event.stopPropagation();
      }),
      editor.onKeyUp(() => pane.released()),
      editor.onDidBlurEditorText(() => pane.released()),
      editor.onDidScrollChange(syncSoon),
      editor.onDidLayoutChange(syncSoon),
      editor.onDidChangeHiddenAreas(syncSoon),
      editor.onDidChangeModel(unbind),
      editor.onDidDispose(unbind),
    ];
  }

  /** Notes a change to the model that counts as this editor's. */
  edited({ changes }: Monaco.IModelContentChangedEvent): void {
    this.awaitsCursors = this.isUpdating;
    if (this.isUpdating && this.isComposing) this.pane.edited('composing');
    else this.pane.edited(this.isUpdating && changes.every(looksTyped) ? 'typing' : 'other');
  }

  /** Moves the cursors. Ranges are drawn only if `isCurrent`, as the model's listeners may have edited the buffer. */
  show({ selections, reveal, done }: CursorUpdate, isCurrent: boolean): void {
    const { editor, model } = this;
    if (isCurrent) this.draw();
    if (selections && !sameSelections(selections, this.selections())) {
      const list = selections.list.map(({ anchor, head }): ISelection => {
        const range = rangeOf(model, anchor, head);
        return {
          selectionStartLineNumber: range.startLineNumber,
          selectionStartColumn: range.startColumn,
          positionLineNumber: range.endLineNumber,
          positionColumn: range.endColumn,
        };
      });
      editor.setSelections([...list.splice(selections.primary, 1), ...list], SOURCE);
    }
    const position = reveal && editor.getPosition();
    if (position) editor.revealPosition(position, IMMEDIATELY);
    done();
  }

  detach(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
    this.decorations.clear();
  }

  /** Monaco has the primary selection first, and the others in the order in which they were added. */
  private selections(): Selections {
    const { model } = this;
    const all = (this.editor.getSelections() ?? []).map((each) => ({
      anchor: model.getOffsetAt(each.getSelectionStart()),
      head: model.getOffsetAt(each.getPosition()),
    }));
    const list = all.toSorted((a, b) => startOf(a) - startOf(b));
    return { list, primary: list.indexOf(all[0]) };
  }

  private draw(): void {
    const { editor, model } = this;
    const windows = editor.getVisibleRanges().map(({ startLineNumber, endLineNumber }) => ({
      from: model.getOffsetAt({ lineNumber: startLineNumber - MARGIN_LINES, column: 1 }),
      to: model.getOffsetAt({ lineNumber: endLineNumber + MARGIN_LINES, column: 1 }),
    }));
    const decorations = decorationsIn(this.link.connection.host, windows);
    const drawn = decorations.length === 0 ? '' : JSON.stringify([model.getVersionId(), decorations]);
    if (drawn === this.drawn) return;
    this.drawn = drawn;
    this.decorations.set(decorations.map((each) => this.decorationOf(each)));
  }

  private decorationOf({ from, to, className, before, after }: Decoration): Monaco.IModelDeltaDecoration {
    return {
      range: rangeOf(this.model, from, to),
      options: {
        [from < to ? 'inlineClassName' : 'beforeContentClassName']: className,
        before: injected(before),
        after: injected(after),
        showIfCollapsed: true,
        stickiness: NEVER_GROWS,
      },
    };
  }
}
