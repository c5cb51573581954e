import type { editor as Monaco, IDisposable } from 'monaco-editor';
import { ChangeSet } from '../../browser.js';
import type { TextBuffer } from '../../browser.js';
import { TextLink } from '../shared/text-link.js';
import type { Peer } from '../shared/text-link.js';
import { EditorBinding, rangeOf } from './editor-binding.js';

/** The values of `EndOfLineSequence.LF` and `EndOfLinePreference.LF`. Monaco itself is not imported. */
const LF_SEQUENCE = 0;
const LF_PREFERENCE = 1;

/** Monaco takes a carriage return for a line break, so it gets this symbol in place of one. */
const RETURN_SYMBOL = '␍';

const HISTORY_METHODS = ['undo', 'redo', 'canUndo', 'canRedo'] as const;

function changesOf({ changes }: Monaco.IModelContentChangedEvent): ChangeSet {
  return ChangeSet.of(
    changes.map(({ rangeOffset: from, rangeLength, text }) => ({
      from,
      to: from + rangeLength,
      insert: text,
      inSequence: true,
    })),
  );
}

/** The link between a buffer and a model, which several editors may show. */
export class ModelBinding implements Peer {
  readonly link: TextLink;
  private readonly editors = new Set<EditorBinding>();
  private readonly subscriptions: IDisposable[];
  /** The model's version as of its last event. */
  private heardVersion: number;
  /** The version that the changes now being shown give the model. */
  private ownVersion: number | undefined;
  /** The editor that made the changes which wait for the buffer. */
  private author: EditorBinding | undefined;
  private hasShownReturn: boolean = false;
  private hasShownSymbol: boolean = false;

  constructor(
    readonly buffer: TextBuffer,
    private readonly model: Monaco.ITextModel,
    private readonly onEnd: () => void,
  ) {
    this.link = new TextLink(buffer, this);
    this.heardVersion = model.getVersionId();
    this.subscriptions = [
      model.onDidChangeContent((event) => this.changed(event)),
      model.onWillDispose(this.link.close),
    ];
    // Keys, menus, `editor.trigger` and Monaco's own features all undo through these methods.
    Object.assign(model, {
      undo: () => this.activeEditor().pane.travel('Undo'),
      redo: () => this.activeEditor().pane.travel('Redo'),
      canUndo: () => buffer.CanUndo(),
      canRedo: () => buffer.CanRedo(),
    });
  }

  has(editor: Monaco.ICodeEditor): boolean {
    return [...this.editors].some((each) => each.editor === editor);
  }

  /** Binds one more editor, and returns what unbinds it. */
  add(editor: Monaco.ICodeEditor): () => void {
    const { link, editors } = this;
    const remove = (): void => {
      if (link.isClosed || !editors.has(binding)) return;
      if (editors.size === 1) return link.close();
      editors.delete(binding);
      if (this.author === binding) this.author = undefined;
      binding.detach();
      link.connection.whenIdle(() => binding.pane.close());
    };
    const binding = new EditorBinding(link, editor, this.model, remove);
    editors.add(binding);
    if (editors.size === 1) link.open();
    else link.sync();
    return remove;
  }

  text(): string {
    return this.model.getValue(LF_PREFERENCE);
  }

  length(): number {
    return this.model.getValueLength(LF_PREFERENCE);
  }

  toPeer(text: string): string {
    this.hasShownReturn ||= text.includes('\r');
    this.hasShownSymbol ||= text.includes(RETURN_SYMBOL);
    return text.replaceAll('\r', RETURN_SYMBOL);
  }

  /** Moving or copying a line in Monaco inserts its symbols anew. They are returns, unless the text has real ones. */
  fromPeer(text: string): string {
    return this.hasShownReturn && !this.hasShownSymbol ? text.replaceAll(RETURN_SYMBOL, '\r') : text;
  }

  /** With any other line ending, the model's offsets are not the buffer's. */
  prepare(): void {
    if (this.model.getEOL() !== '\n') this.asOwnChange(() => this.model.setEOL(LF_SEQUENCE));
  }

  leads(): boolean {
    return false;
  }

  canRead(): boolean {
    return (
      this.heardVersion === this.model.getVersionId() &&
      [...this.editors].every((each) => !each.awaitsCursors)
    );
  }

  canShow(): boolean {
    return [...this.editors].every((each) => !each.isUpdating);
  }

  write(changes: ChangeSet, unshown: ChangeSet): void {
    const author = this.author ?? this.activeEditor();
    this.author = undefined;
    author.pane.write(changes, unshown);
  }

  writeCursors(unshown: ChangeSet): void {
    for (const { pane } of this.editors) pane.writeCursors(unshown);
  }

  show(changes: ChangeSet): void {
    const { model } = this;
    const updates = Array.from(this.editors, (each) => ({ each, cursors: each.pane.cursorUpdate(changes) }));
    let version = model.getVersionId();
    if (!changes.isEmpty) version = this.apply(changes);
    for (const { each, cursors } of updates) {
      // A listener has edited the model or ended the binding meanwhile.
      if (this.link.isClosed || version !== model.getVersionId()) return;
      if (this.editors.has(each)) each.show(cursors, changes.isEmpty);
    }
  }

  detach(): void {
    for (const subscription of this.subscriptions) subscription.dispose();
    for (const editor of this.editors) editor.detach();
    for (const name of HISTORY_METHODS) Reflect.deleteProperty(this.model, name);
    this.forgetOwnHistory();
    this.onEnd();
  }

  cleanUp(): void {
    for (const { pane } of this.editors) pane.close();
  }

  private apply(changes: ChangeSet): number {
    const edits = Array.from(changes, ({ from, to, insert }) => ({
      range: rangeOf(this.model, from, to),
      text: this.toPeer(insert),
    }));
    this.forgetOwnHistory();
    return this.asOwnChange(() => this.model.applyEdits(edits));
  }

  /** Runs a call that changes the model once, and returns the version that it gives. */
  private asOwnChange(change: () => void): number {
    const version = (this.ownVersion = this.model.getVersionId() + 1);
    change();
    this.ownVersion = undefined;
    return version;
  }

  private changed(event: Monaco.IModelContentChangedEvent): void {
    const { link, heardVersion, ownVersion } = this;
    const version = (this.heardVersion = this.model.getVersionId());
    if (version === heardVersion) return;
    this.ownVersion = undefined;
    if (version !== ownVersion) {
      // When a listener edits in answer to an edit, Monaco may join the two events in the wrong order.
      const isOneEdit = version === heardVersion + 1 && !event.isFlush && event.eol === '\n';
      if (isOneEdit && !event.isEolChange) link.receive(changesOf(event));
      else link.receiveUnknown();
      this.author = this.activeEditor();
      this.author.edited(event);
    }
    link.sync();
  }

  private activeEditor(): EditorBinding {
    const editors = [...this.editors];
    return (
      editors.find((each) => each.isUpdating) ??
      editors.find((each) => each.editor.hasTextFocus()) ??
      editors[0]
    );
  }

  /** Monaco's own undo steps would garble a text that has changed under them. The only public way to drop them also drops all decorations. */
  private forgetOwnHistory(): void {
    (this.model as { _commandManager?: { clear?(): void } })._commandManager?.clear?.();
  }
}
