import type * as Y from 'yjs';
import { ChangeSet, removeTap, standard, VipbufError } from '../../browser.js';
import type { ChangeRequest, TextBuffer } from '../../browser.js';
import { hasCode, NAME } from '../shared/connection.js';
import { TextLink } from '../shared/text-link.js';
import type { Peer } from '../shared/text-link.js';
import { Cursors } from './cursors.js';
import type { Awareness } from './cursors.js';

/** Stands for an embedded object, which takes one place in a `Y.Text`. */
const OBJECT_REPLACEMENT = '\ufffc';

const textOf = (insert: unknown): string => (typeof insert === 'string' ? insert : OBJECT_REPLACEMENT);

function changesOf(event: Y.YTextEvent): ChangeSet {
  const changes: ChangeRequest[] = [];
  let from = 0;
  for (const { retain = 0, insert, delete: deleted = 0 } of event.delta) {
    if (insert !== undefined) changes.push({ from, insert: textOf(insert) });
    if (deleted > 0) changes.push({ from, to: from + deleted });
    from += retain + deleted;
  }
  return ChangeSet.of(changes);
}

/** The link between a buffer and a `Y.Text`. */
export class Binding implements Peer {
  readonly link: TextLink;
  private readonly cursors: Cursors | undefined;
  private ownTransaction: Y.Transaction | undefined;
  private hasBeenEqual: boolean = false;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly ytext: Y.Text,
    private readonly doc: Y.Doc,
    private readonly awareness: Awareness | undefined,
    private readonly onEnd: () => void,
  ) {
    const link = (this.link = new TextLink(buffer, this));
    this.cursors = awareness && new Cursors(awareness, ytext);
    ytext.observe(this.changed);
    doc.on('afterAllTransactions', link.sync);
    doc.on('destroy', link.close);
    awareness?.on('change', link.sync);
    if (awareness) buffer.hooks.selectionChange.tap(NAME, link.sync);
  }

  text(): string {
    return (this.ytext.toDelta() as { insert: unknown }[]).map(({ insert }) => textOf(insert)).join('');
  }

  length(): number {
    return this.ytext.length;
  }

  /** Yjs sends UTF-8, in which a lone surrogate becomes U+FFFD. Writing that here too keeps all copies equal. */
  toPeer(text: string): string {
    return text.replace(/\p{Surrogate}/gu, '\ufffd');
  }

  leads(): boolean {
    return this.ytext.length > 0;
  }

  /** Until every observer has had a transaction, the text may hold changes that this one has not heard of. */
  canRead(): boolean {
    return this.doc._transactionCleanups.length === 0;
  }

  canShow(): boolean {
    return this.canRead();
  }

  write(changes: ChangeSet): void {
    const { connection } = this.link;
    let failure: unknown;
    standard(connection.host).Transact({ tag: this.ytext, history: false, ignoreReadOnly: true }, () => {
      // Caught in here, since a host that overrides `PrintError` would hide it.
      try {
        this.buffer.ApplyChanges(changes);
      } catch (error) {
        failure = error;
      }
    });
    if (!failure) return;
    // Anything but a veto of an edit, such as a closed file, is no reason to change the others' text.
    if (!hasCode(failure, 'VETOED') || !this.hasBeenEqual) throw failure;
    const message =
      'A beforeChange listener refused a remote edit, so it is taken back for all peers. ' +
      'To let remote edits through, skip events whose tag is the Y.Text.';
    connection.report(new VipbufError('VETOED', message, { cause: failure }));
  }

  show(changes: ChangeSet): void {
    const { ytext } = this;
    this.hasBeenEqual = true;
    // After changes the link calls again, with all that observers did in answer.
    if (changes.isEmpty) return this.cursors?.update(this.link.connection.host);
    const edit = (transaction: Y.Transaction): void => {
      this.ownTransaction = transaction;
      for (const { from, to, insert } of [...changes].reverse()) {
        if (from < to) ytext.delete(from, to - from);
        if (insert !== '') ytext.insert(from, this.toPeer(insert));
      }
    };
    this.doc.transact(edit, this.buffer);
    this.ownTransaction = undefined;
  }

  detach(): void {
    const { link, doc } = this;
    this.ytext.unobserve(this.changed);
    doc.off('afterAllTransactions', link.sync);
    doc.off('destroy', link.close);
    this.awareness?.off('change', link.sync);
    removeTap(this.buffer.hooks.selectionChange, link.sync);
    this.cursors?.withdraw();
    this.onEnd();
  }

  cleanUp(): void {
    this.cursors?.clear(this.link.connection.host);
  }

  private readonly changed = (event: Y.YTextEvent, transaction: Y.Transaction): void => {
    if (transaction === this.ownTransaction) return;
    // Yjs works out a delta from the present text, so it is wrong once an earlier observer has edited that.
    const all = this.doc._transactionCleanups;
    const later = all.slice(all.indexOf(transaction) + 1);
    if (later.some(({ changed }) => (changed as Map<unknown, unknown>).has(this.ytext)))
      this.link.receiveUnknown();
    else this.link.receive(changesOf(event));
  };
}
