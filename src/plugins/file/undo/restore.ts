// Giving a buffer that is being opened the history that was stored for its file.
import { expect, Malformed } from '../../../buffer/history/stored/index.js';
import { TextBuffer } from '../../../buffer/index.js';
import type { Snapshot } from '../../../buffer/index.js';
import type { Format } from '../../../storage/encoding/format.js';
import { attempt, failedWith, withFile } from '../../../storage/io.js';
import { commandsUpTo } from '../../../storage/journal/reader.js';
import type { Recoverable } from '../../../storage/journal/recovery.js';
import { fingerprintOf, fits } from '../../../storage/store/identity.js';
import type { Identity } from '../../../storage/store/identity.js';
import type { Loaded } from '../../../storage/store/load.js';
import type { Saved } from '../../../storage/undo/state.js';
import { setUndoLogAside, UndoLog, undoPathOf } from '../../../storage/undo/undo-log.js';
import type { Found } from '../../../storage/undo/undo-log.js';
import type { Settings, UndoSettings } from '../options.js';
import type { Session } from '../session.js';
import { updateFrom } from '../update.js';
import { MAX_COPIED_SIZE, UndoFile } from './undo-file.js';
import type { Anchor } from './undo-file.js';

/** Whether the same bytes are the same text in both formats. */
function readAlike(one: Format, other: Format): boolean {
  const sameBreaks = (one.lineEnding === '\r') === (other.lineEnding === '\r');
  return one.encoding === other.encoding && one.bom === other.bom && sameBreaks;
}

/** A buffer whose last step leads from `text` to exactly the file's bytes. Nothing if it has them already. */
function difference(text: Snapshot, { source }: Loaded): TextBuffer | undefined {
  const scratch = new TextBuffer();
  scratch.SetText(text);
  const before = scratch.GetRevision();
  scratch.UndoGroup(() => updateFrom(scratch, source));
  return scratch.GetRevision() === before ? undefined : scratch;
}

/**
 * Finds the stored revision that has the text of the buffer. That is, in this order:
 *
 * 1. the current one, at the place in the journal that the history recorded;
 * 2. the saved one, if the file still has its bytes;
 * 3. a new one, whose step is the difference between a stored text and the file.
 *
 * What the journal holds beyond that is replayed on top.
 */
export class Restoration {
  /** Whether the buffer has the stored history, and if so the revision that has the file's text, if one does. */
  isAttached: boolean = false;
  baseRevision: number | undefined;
  private readonly path: string;
  private readonly found: Found | undefined;
  private readonly fault: unknown;
  private saved: Saved | undefined;
  private session!: Session;
  private undo!: UndoFile;

  constructor(
    private readonly file: string,
    private readonly settings: Settings,
    private readonly own: UndoSettings,
  ) {
    this.path = undoPathOf(file, own.folder);
    try {
      this.found = UndoLog.find(this.path, file);
    } catch (error) {
      // Writing will tell of a state folder that is not one.
      if (!failedWith(error, 'ENOTDIR')) this.fault = error;
    }
  }

  /** Looks whether the file has the bytes that were saved last. Returns their format, if detection missed it. */
  recognize({ identity, format }: Loaded): Format | undefined {
    const { saved, saving } = this.found?.state ?? {};
    this.saved = [saving, saved].find((each) => each && attempt(() => this.fits(each, identity as Identity)));
    const { encoding, lineEnding } = this.settings;
    if (!this.saved?.wasWritten || (encoding ?? lineEnding) || readAlike(this.saved.format, format))
      return undefined;
    return { ...this.saved.format, uniform: false };
  }

  begin(session: Session): void {
    this.session = session;
    this.undo = session.undo = new UndoFile(session, this.own);
  }

  /** How many of a journal's commands lead to the stored current revision. Nothing if it is another journal. */
  commandsKnownIn({ journal, section }: Recoverable): number | undefined {
    const mark = this.found?.state.journal;
    return mark && withFile(journal, 'read', (fd) => commandsUpTo(fd, section, mark));
  }

  private fits({ file }: Saved, identity: Identity): boolean {
    if (file.size !== identity.stamp.size) return false;
    if (identity.whole && file.sha256) return fingerprintOf(identity).sha256 === file.sha256;
    return withFile(this.file, 'read', (fd) => fits(file, fd, identity.stamp, this.settings.force));
  }

  /** Call it after replaying the known commands if `isAtJournal`, and otherwise before replaying any. */
  attach(isAtJournal: boolean): void {
    const { found, undo } = this;
    if (!undo.link.keepsSteps) return;
    if (!found) return this.fault === undefined ? undefined : this.giveUp(this.fault);
    if (found.damage === 'before') undo.warnOfDamage(this.path);
    if (found.damage === 'after')
      undo.warn(
        `The end of the undo history ${this.path} is damaged or unfinished. The steps in it are lost.`,
      );
    const saved = this.saved ?? found.state.saved;
    try {
      if (isAtJournal) this.use(found, () => this.atJournal(found));
      // Without a saved revision it holds only unsaved work, and that was discarded.
      else if (saved) this.alignWithFile(found, saved);
    } catch (error) {
      this.giveUp(error);
    }
  }

  /** Later outside edits, or `undoLimit`, may have taken the saved revision. An earlier state still has it. */
  private alignWithFile(found: Found, saved: Saved): void {
    try {
      this.use(found, () => this.atFile(found, saved));
    } catch (error) {
      if (!(error instanceof Malformed) || !saved.mark) throw error;
      const { log, state } = found.log.backAt(saved.mark);
      const head = { ...state.head, last: Math.max(state.head.last, found.state.head.last) };
      const earlier = { log, state: { ...state, head, journal: undefined }, damage: found.damage };
      this.use(earlier, () => this.atFile(earlier, saved));
    }
  }

  private use(found: Found, align: () => [epoch: number, anchor: Anchor | undefined]): void {
    const { undo, session } = this;
    const state = this.withConversion(found);
    const source = {
      previous: found.log.steps(state, () => (session.home?.base ?? session.loaded).format.lineEnding),
      failed: (error: unknown): void => undo.noteUnreadable(this.path, error),
    };
    undo.link.attach(state.head, source, () => {
      const [epoch, anchor] = align();
      this.baseRevision = undo.link.saved =
        anchor?.hasText && anchor.saved.epoch === epoch ? anchor.saved.revision : undefined;
      undo.resume(this.file, { ...found, state }, epoch, anchor);
    });
    this.isAttached = true;
  }

  /** A save that converted the line endings may have been killed before the history could say so. */
  private withConversion({ log, state }: Found): Found['state'] {
    const { saved } = this;
    if (!saved?.format.uniform || saved !== state.saving) return state;
    return { ...state, uniform: { before: log.mark.end, lineEnding: saved.format.lineEnding } };
  }

  private get readsAsSaved(): boolean {
    const { saved } = this;
    return !!saved && !saved.readsDifferently && readAlike(saved.format, this.session.loaded.format);
  }

  private atJournal({ state }: Found): [number, Anchor | undefined] {
    return [state.epoch, this.saved && { saved: this.saved, hasText: this.readsAsSaved }];
  }

  private atFile({ log, state }: Found, saved: Saved): [number, Anchor] {
    const { link } = this.undo;
    const { loaded } = this.session;
    const { copy, head, epoch } = state;
    const reachSaved = (): void => {
      expect(saved.epoch === epoch, 'outside edits changed it after the last save');
      link.standAt(saved.revision);
    };
    if (this.readsAsSaved) return (reachSaved(), [epoch, { saved, hasText: true }]);
    const change = this.saved ? 'the file now reads as another text' : 'the file has changed';
    expect(loaded.source.size <= MAX_COPIED_SIZE && copy, `${change}, and is too big to keep a copy of`);
    expect(copy.epoch === epoch, 'outside edits changed it after the last save');
    const known = log.readCopy(copy, state, loaded.format.lineEnding);
    const differenceFrom = (revision: number): TextBuffer | undefined =>
      difference(link.textOf(revision, copy.revision, known), loaded);
    // Unsaved work stays in the way back, as after Revert. The other program may also have written just that.
    let step = this.saved ? undefined : differenceFrom(head.current);
    if (this.saved || (step && !state.journal && head.current !== saved.revision)) {
      reachSaved();
      step = differenceFrom(saved.revision);
    }
    const amends = step && this.saved?.format.encoding === loaded.format.encoding;
    if (step && amends) link.amendBy(step);
    else if (step) link.addStepOf(step);
    const now = { revision: link.current, epoch: amends ? epoch + 1 : epoch };
    const file = fingerprintOf(loaded.identity as Identity);
    return [
      now.epoch,
      {
        saved: { ...now, file, format: loaded.format, wasWritten: false, readsDifferently: false },
        hasText: true,
      },
    ];
  }

  private giveUp(error: unknown): void {
    const { undo, path } = this;
    if (!(error instanceof Malformed) || undo.isSuspended) return undo.suspend(path, error);
    const place = this.settings.readOnly ? path : attempt(() => setUndoLogAside(path));
    const kept = place === undefined ? '' : ` It is kept as ${place}.`;
    undo.warn(`The undo history of ${this.file} was set aside, because ${error.message}.${kept}`);
  }
}
