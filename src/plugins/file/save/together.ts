// Saves the files of several open buffers, all or none.
import { VipbufError } from '../../../buffer/index.js';
import { commitAll } from '../../../storage/save/commit/commit.js';
import type { Participant } from '../../../storage/save/commit/commit.js';
import type { Session } from '../session.js';
import { announce, takeTurn } from './commands.js';
import { Save, saveFailed } from './save.js';

/** Returns the paths that it saved. Every `beforeSave` runs before any file is written. */
export function saveTogether(sessions: readonly Session[], force: boolean): string[] {
  for (const session of sessions) takeTurn(session, 'saveAll');
  const saves: Save[] = [];
  const files: Participant[] = [];
  try {
    for (const session of sessions) saves.push(new Save(session, undefined, force));
    for (const save of saves) files.push(save.stageWithOthers());
  } catch (cause) {
    const error = saveFailed(saves[files.length]?.path, cause);
    for (const save of saves) save.endWithOthers(false);
    throw new VipbufError(error.code, `${error.message} No file was changed.`, { cause });
  }
  let succeeded = false;
  try {
    commitAll(files);
    succeeded = true;
  } finally {
    for (const save of saves) save.endWithOthers(succeeded);
  }
  for (const session of sessions) session.tidyJournal();
  saves.forEach((save, at) => announce(sessions[at], save));
  return saves.map(({ path }) => path);
}
