import { inheritAccess } from '../access.js';
import { attempt, close, io, isWindows, writeAt } from '../io.js';
import type { Stamp } from '../store/identity.js';
import type { Staged } from './stage.js';

/** Like `stage` with `deferSync`, for bytes that are all in memory and a file that exists. */
export function stageBytes(bytes: Uint8Array, path: string, temporary: string, existing: Stamp): Staged {
  const fd = io.open(temporary, 'create');
  try {
    writeAt(fd, bytes, 0);
    const inPlace = existing.nlink > 1 || !inheritAccess(fd, temporary, path, existing);
    if (!isWindows()) return { path, temporary, inPlace, unsynced: true };
    io.sync(fd);
    return { path, temporary, inPlace };
  } catch (error) {
    attempt(() => io.unlink(temporary));
    throw error;
  } finally {
    close(fd);
  }
}
