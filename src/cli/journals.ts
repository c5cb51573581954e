import { closeSync, openSync, readdirSync, readSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { inspectJournals } from '../entries/index.js';

const JOURNAL_NAME = /_journal\.log(\.aside-\d+)?$/;
const JOURNAL_START = 'vipbuf journal ';
const SIDECAR_NAME = /(^|[/\\])\.[^/\\]+\.vipbuf-[a-z]+~?$/;

/** Whether each folder holds any journal. Looking for one file's journals lists its folder, which is slow for each of many. */
const folders = new Map<string, boolean>();

/** Whether this is a journal, a claim or a save's temporary file. A user's own `a_journal.log` is not. */
export function isOwnFile(path: string): boolean {
  if (!JOURNAL_NAME.test(path)) return SIDECAR_NAME.test(path);
  let file: number;
  try {
    file = openSync(path, 'r');
  } catch {
    // Journals are private, so this is most likely another user's.
    return true;
  }
  const start = Buffer.alloc(JOURNAL_START.length);
  readSync(file, start);
  closeSync(file);
  return start.toString() === JOURNAL_START;
}

/** Saving the file would leave its journal with nothing to fit. */
export function refuseUnsavedWork(path: string): void {
  const folder = dirname(realpathSync.native(path));
  if (!folders.has(folder))
    folders.set(
      folder,
      readdirSync(folder).some((name) => JOURNAL_NAME.test(name)),
    );
  if (!folders.get(folder) || !inspectJournals(path).some(({ fits, commands }) => fits && commands > 0))
    return;
  throw new Error('Its journal holds unsaved work. Apply or discard that first, with "vipbuf recover".');
}
