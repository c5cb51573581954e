// Bringing a file's text into a buffer that is already open.
import { check, Snapshot, VipbufError } from '../../buffer/index.js';
import type { Piece, SourceChunk } from '../../buffer/index.js';
import { codecFor } from '../../storage/encoding/format.js';
import { attempt, explain } from '../../storage/io.js';
import { Base } from '../../storage/journal/base.js';
import { takeTurn } from './save/commands.js';
import { loadIntact } from '../../storage/save/settle.js';
import { runNow } from '../../storage/steps.js';
import { isTouched } from './save/touched.js';
import { canUpdate, keepingColumn, updateFrom } from './update.js';
import type { Session } from './session.js';
import { SharedStore } from '../../storage/store/byte-store.js';
import type { ByteStore } from '../../storage/store/byte-store.js';
import { ByteChunk, ExactChunk, plainText } from '../../storage/store/chunk.js';
import { changeSince } from '../../storage/store/identity.js';
import type { Identity } from '../../storage/store/identity.js';
import { loadFile } from '../../storage/store/load.js';
import type { Loaded } from '../../storage/store/load.js';
import { snapshotOf } from '../../storage/store/spill.js';

/** How to read a file. */
export interface ReadOptions {
  /** Its encoding; by default it is detected. */
  readonly encoding?: string;
}

function encodingIn(options: ReadOptions | undefined): string | undefined {
  const { encoding } = check.options(options, 'The options', ['encoding']);
  if (encoding !== undefined) codecFor(encoding);
  return encoding;
}

function opening(path: string, load: () => Loaded): Loaded {
  try {
    return load();
  } catch (cause) {
    throw explain(cause, 'OPEN_FAILED', `Cannot open ${path}`);
  }
}

/** The text is copied, so that nothing that happens to the other file can touch it. */
export function insertFile(session: Session, path: string, options: ReadOptions | undefined): void {
  const encoding = encodingIn(options);
  session.checkOpen('InsertFile');
  const { source } = opening(path, () => loadFile(path, { lazyAbove: session.settings.lazyAbove, encoding }));
  const chunks: SourceChunk[] = [];
  try {
    for (let chunk = source.chunk(0); chunk; chunk = source.chunk(chunks.length)) {
      chunks.push(session.spill.keep(plainText(chunk.read())));
    }
  } finally {
    source.store.release();
  }
  session.buffer.Insert(snapshotOf(chunks));
}

const isOverwritten = (store: ByteStore): boolean => store instanceof SharedStore && !store.isIntact();

function isGone(piece: Piece): boolean {
  if (typeof piece === 'string') return false;
  const { chunk } = piece;
  // An abandoned source ends in a chunk that belongs to no store.
  if (!(chunk instanceof ExactChunk)) return attempt(() => chunk.read()) === undefined;
  const store = chunk.origin?.store;
  return store instanceof SharedStore && store.broken;
}

/** Text that is gone could be neither flushed nor saved, so history must not bring it back. O(chunks). */
export function travelWithoutGaps<T>(session: Session, travel: () => T): T {
  const result = travel();
  for (const piece of session.buffer.Snapshot().Pieces()) {
    if (!isGone(piece)) continue;
    throw new VipbufError(
      'FILE_CHANGED',
      'The text from before Revert cannot be restored. It was stored only in the file, which another program has overwritten. Continue from the current text.',
    );
  }
  return result;
}

/** Says false if the old text turns out to have been overwritten. */
function tryToUpdate({ buffer, context, stores }: Session, { source }: Loaded): boolean {
  try {
    context.transaction(() => {
      // A chunk that is cached would be compared, and kept, without a look at its file.
      for (const piece of buffer.Snapshot().Pieces()) {
        if (
          typeof piece !== 'string' &&
          piece.chunk instanceof ByteChunk &&
          piece.chunk.origin.reader.suspect
        )
          piece.chunk.bytes();
      }
      keepingColumn(buffer, () => updateFrom(buffer, source));
    });
    return true;
  } catch (error) {
    if (!(error instanceof VipbufError && error.code === 'FILE_CHANGED')) throw error;
    context.setState({ historyHasGaps: [...stores].some(isOverwritten) });
    return false;
  }
}

export function revert(session: Session, options: ReadOptions | undefined): void {
  const wanted = encodingIn(options);
  takeTurn(session, 'Revert');
  const { buffer, context, settings } = session;
  const home = session.requireHome('Revert');
  const loaded = opening(home.path, () => {
    const wasSaved = home.base.identity.sample !== session.loaded.identity?.sample;
    const known = session.stated || (wasSaved && !changeSince(home.base.identity, home.realPath));
    return loadIntact(home.realPath, {
      ...settings,
      encoding: wanted ?? (known ? home.base.format.encoding : undefined),
    });
  });
  let updated: Snapshot | undefined;
  const rebase = (): void => {
    Object.assign(session, {
      loaded,
      format: loaded.format,
      recovered: false,
      recoveredAt: undefined,
      holdsAutosave: false,
    });
    session.stated ||= wanted !== undefined;
    home.base = new Base(
      loaded.identity as Identity,
      loaded.format,
      updated ?? loaded.source,
      context.sealRevision(),
    );
    home.journal?.restart(home.base);
    session.noteRebased(home.base);
  };
  const old = session.loaded.source;
  const viewing = settings.readOnly && buffer.IsReadOnly();
  const [line, character] = attempt(() => buffer.GetModificationPosition()) ?? [0, 0];
  session.own(loaded.source.store);
  try {
    if (isTouched(old.store)) attempt(() => runNow(old.verify()));
    if (isOverwritten(old.store) || isTouched(old.store)) old.abandon();
    if (viewing) buffer.SetReadOnly(false);
    context.sealRevision();
    // Listeners may answer with edits, which must follow the new base.
    session.interceptor = rebase;
    session.quietly(() => {
      // Every store is looked at, so that each knows whether it is broken.
      context.setState({
        historyHasGaps:
          [...session.stores].filter((store) => isOverwritten(store) || isTouched(store)).length > 0,
      });
      if (canUpdate(buffer, loaded.source, home.realPath) && tryToUpdate(session, loaded)) {
        updated = buffer.Snapshot();
        return;
      }
      // In two steps, so that the old text, which may be gone, is not compared with the new.
      buffer.SetText('');
      buffer.SetText(Snapshot.from(loaded.source));
      const nearest = Math.min(line, buffer.GetLastLineIndex());
      buffer.SetModificationPosition(nearest, Math.min(character, buffer.GetLineLength(nearest)));
    });
    if (session.loaded !== loaded) rebase();
  } catch (cause) {
    session.stores.delete(loaded.source.store);
    loaded.source.store.release();
    throw explain(cause, 'READ_FAILED', `Cannot read ${home.path}`);
  } finally {
    session.interceptor = undefined;
    if (viewing) buffer.SetReadOnly(true);
  }
  session.quietly(() => buffer.MarkBufferAsUnedited(home.base.revision));
  session.tidyJournal();
}
