// Keeps open buffers with their files while those are renamed, deleted or brought back.
import { VipbufError } from '../../buffer/index.js';
import { attempt, io, remove } from '../../storage/io.js';
import { Journal } from '../../storage/journal/journal.js';
import { findJournals } from '../../storage/journal/names.js';
import { reject } from '../../storage/journal/recovery.js';
import { Lock } from '../../storage/lock/lock.js';
import { changeSince, stampOf } from '../../storage/store/identity.js';
import { takeTurn } from './save/commands.js';
import type { Home, Session } from './session.js';

/** The file or folder that moves. A missing end is the trash. */
export interface Ends {
  readonly from: string | undefined;
  readonly to: string | undefined;
}

/** What is known of a buffer while its file is on its way or in the trash. Paths are relative to what moves. */
interface Away {
  readonly below: string;
  /** Its journal, if that lies in the folder that moves. */
  readonly journalBelow: string | undefined;
  readonly wasUnchanged: boolean;
}

const away: WeakMap<Session, Away> = new WeakMap();

/** Ties a buffer to its file's new path. It never throws: a lock or a journal that fails is tried again by the next flush. */
function arrive(session: Session, realPath: string, wasUnchanged: boolean, oldJournal?: string): void {
  const { base, path, realPath: old } = session.home as Home;
  const site = session.siteOf(realPath);
  const status = wasUnchanged && attempt(() => io.lstat(realPath));
  if (status) base.identity = { ...base.identity, stamp: stampOf(status) };
  const journal = session.settings.journal ? new Journal(site, base) : undefined;
  const lock = journal && attempt(() => new Lock(site));
  session.home = { path: realPath === old ? path : realPath, realPath, base, journal, lock };
  attempt(() => {
    for (const other of lock ? findJournals(site) : [])
      if (other !== oldJournal) reject(other, 'another file has taken its name', true, session.report);
  });
  if (journal && !session.isAtBase) session.rewrite(journal, base);
  session.tidyJournal();
  if (oldJournal && journal?.isFlushed && journal.path !== oldJournal) attempt(() => remove(oldJournal));
}

/** Runs `move`, which moves the files of these buffers. Each keeps its text, its history and its unsaved work. */
export function moveWithFile(buffers: readonly Session[], { from, to }: Ends, move: () => void): void {
  const sessions = buffers.filter((each) => (from ? each.realPath?.startsWith(from) : away.has(each)));
  for (const session of from ? sessions : []) {
    takeTurn(session, 'Moving a file');
    const { realPath, base, path, journal } = session.home as Home;
    if (session.settings.readOnly)
      throw new VipbufError(
        'READ_ONLY',
        `${path} was opened with readOnly, and cannot be moved or deleted. Open it for writing first.`,
      );
    const wasUnchanged = !changeSince(base.identity, realPath);
    const below = realPath.slice(from?.length);
    const movesAlong = below !== '' && journal?.path?.startsWith(from + below[0]);
    const journalBelow = movesAlong ? journal?.path?.slice(from?.length) : undefined;
    away.set(session, { below, journalBelow, wasUnchanged });
  }
  for (const { home } of sessions) home?.lock?.release();
  try {
    move();
  } catch (error) {
    for (const session of from ? sessions : [])
      if (session.home?.journal) attempt(() => session.requireLock(session.home as Home));
    throw error;
  }
  for (const session of sessions) {
    const home = session.home as Home;
    const { below, journalBelow, wasUnchanged } = away.get(session) as Away;
    const journal = home.journal?.path;
    if (to === undefined) {
      if (journal) attempt(() => remove(journal));
      session.home = { ...home, lock: undefined, journal: undefined };
      continue;
    }
    arrive(session, to + below, wasUnchanged, journalBelow ? to + journalBelow : journal);
  }
}
