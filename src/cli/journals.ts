import { closeSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import { inspectJournals } from '../index.js';
import type { Job } from './job.js';

const JOURNAL_NAME = /_journal\.log(\.aside-\d+)?$/;
const JOURNAL_START = 'vipbuf journal ';
const SIDECAR_NAME = /^\.[^]+\.vipbuf-[a-z]+(-\d+)?~?$/;

/** Whether this is a journal, a lock or a save's temporary file. A user's own `a_journal.log` is not. */
export function isOwnFile(path: string, name: string = basename(path)): boolean {
  if (!JOURNAL_NAME.test(name)) return SIDECAR_NAME.test(name);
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
export function refuseUnsavedWork(path: string, stateFolder: Job['stateFolder']): void {
  const journals = inspectJournals(path, { stateFolder, setAside: false, force: true });
  if (!journals.some(({ fits, commands }) => fits && commands > 0)) return;
  throw new Error('Its journal holds unsaved work. Apply or discard that first, with "vipbuf recover".');
}
