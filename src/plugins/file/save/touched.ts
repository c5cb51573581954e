// A lazy file with a new modification time may have all of its old bytes, or may not.
// The checksums of its scanned chunks decide for those. Only `force` can decide for the rest.
import { VipbufError } from '../../../buffer/index.js';
import { sameFile } from '../../../storage/inode.js';
import { io, withFile } from '../../../storage/io.js';
import { runNow } from '../../../storage/steps.js';
import type { Steps } from '../../../storage/steps.js';
import { SharedStore } from '../../../storage/store/byte-store.js';
import type { ByteStore } from '../../../storage/store/byte-store.js';
import { changeSince, looksUnwritten, sha256OfFile, stampOf } from '../../../storage/store/identity.js';
import type { Session } from '../session.js';

export function isTouched(store: ByteStore): store is SharedStore {
  return store instanceof SharedStore && store.isIntact() && store.touched;
}

/** If the checksums show that the buffer's file was only touched, it counts as unchanged from now on. */
function* acceptIfVerified(session: Session): Steps {
  const { home, loaded } = session;
  const { source } = loaded;
  if (!home || source.counted < source.size || home.base.identity.sample !== loaded.identity?.sample) return;
  const { identity } = home.base;
  const now = io.lstat(home.realPath);
  if (!now || !sameFile(now, identity.stamp) || now.size !== identity.stamp.size) return;
  if (looksUnwritten(identity.stamp, now) || !(source.store instanceof SharedStore)) return;
  if (!source.store.isIntact() || !source.store.suspect) return;
  try {
    yield* source.verify();
  } catch (error) {
    if (error instanceof VipbufError && error.code === 'FILE_CHANGED') return;
    throw error;
  }
  home.base.identity = { ...identity, stamp: stampOf(now) };
}

/** The journal knows a lazy file by its time. If the file was only touched, it gets the file's hash, and so still fits. */
export function keepJournalFitting(session: Session): void {
  const { home } = session;
  if (!home?.journal?.path || !home.lock?.isHeld()) return;
  runNow(acceptIfVerified(session));
  const { identity, sha256 } = home.base;
  const { loaded } = session;
  const wasAccepted = identity !== loaded.identity && identity.sample === loaded.identity?.sample;
  if (!wasAccepted || sha256 !== undefined) return;
  const hash = withFile(home.realPath, 'read', (fd) => sha256OfFile(fd, identity.stamp.size));
  if (!changeSince(identity, home.realPath)) home.journal.noteHash(hash);
}

/** Call this before a save looks at whether the file has changed. */
export function* allowForTouch(session: Session, force: boolean): Steps {
  if (!force) return yield* acceptIfVerified(session);
  for (const store of session.stores) if (isTouched(store)) store.touched = false;
}
