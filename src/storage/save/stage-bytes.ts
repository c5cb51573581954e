// Stages bytes that are all in memory. The sync runs on another thread, so that the caller can go on to the
// next file while the disk takes this one.
import { inheritAccess } from '../access.js';
import { attempt, close, io, writeAt } from '../io.js';
import type { Staged, StagePlan } from './stage.js';
import type { Stamp } from '../store/identity.js';

/** It writes before it returns, and throws if it cannot. The promise is kept once the bytes are on the disk. */
export function stageBytes(
  bytes: Uint8Array,
  { path, temporary, existing }: Pick<StagePlan, 'path' | 'temporary'> & { readonly existing: Stamp },
): Promise<Staged> {
  const fd = io.open(temporary, 'create');
  const abandon = (error: unknown): never => {
    close(fd);
    attempt(() => io.unlink(temporary));
    throw error;
  };
  try {
    writeAt(fd, bytes, 0);
    const inPlace = existing.nlink > 1 || !inheritAccess(fd, temporary, path, existing);
    return io.syncAside(fd).then(() => (close(fd), { path, temporary, inPlace }), abandon);
  } catch (error) {
    return abandon(error);
  }
}
