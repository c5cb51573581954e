import { Claim } from '../claim.js';
import { close, explain, failedWith, io, syncFolderOf } from '../io.js';
import { checkPath, realPathOf } from '../paths.js';
import { findJournals, findJournalsSetAside } from './names.js';
import { itemsOf } from './reader.js';
import type { Section } from './reader.js';
import { examine, whyUnfit } from './recovery.js';

/** A journal on disk. */
export interface JournalInfo {
  /** Where it is. */
  readonly path: string;
  /** Whether opening its file would replay it. */
  readonly fits: boolean;
  /** Why not, if not. */
  readonly reason: string | undefined;
  /** Whether it has been set aside. */
  readonly setAside: boolean;
  /** The whole commands that it holds. */
  readonly commands: number;
  /** The bytes at its end that are damaged or unfinished. */
  readonly lostBytes: number;
  /** The text that its commands inserted, in parts. Insertions that do not continue each other start a new line. */
  insertedText(): IterableIterator<string>;
  /** Deletes it. Fails with `OCCUPIED` while its file is open for writing. */
  discard(): void;
}

function* insertedText(journal: string, section: Section | undefined): Generator<string, void, void> {
  if (!section) return;
  const fd = io.open(journal, 'read');
  try {
    let numbers = 0;
    let at = 0;
    let lastEnd = -1;
    let atLineStart = true;
    for (const item of itemsOf(fd, section)) {
      if (typeof item === 'number' && numbers++ % 2 === 0) at = item;
      const text = typeof item === 'object' && item && 'text' in item ? item.text : item;
      if (typeof text !== 'string' || text === '') continue;
      yield at === lastEnd || atLineStart ? text : `\n${text}`;
      lastEnd = at += text.length;
      atLineStart = text.endsWith('\n');
    }
  } finally {
    close(fd);
  }
}

function discard(file: string, journal: string): void {
  let claim: Claim | undefined;
  try {
    claim = new Claim(file);
    io.unlink(journal);
    syncFolderOf(journal);
  } catch (error) {
    throw explain(error, 'JOURNAL', `Cannot delete the journal ${journal}`);
  } finally {
    claim?.release();
  }
}

function describe(file: string, path: string, setAside: boolean): JournalInfo {
  const exists = io.lstat(file) !== undefined;
  const { section, ...contents } = examine(path, exists && !setAside ? file : undefined);
  // The last section may be that of a save that never happened.
  const { sections } = contents;
  const shown =
    section ?? sections.findLast(({ commands, header }) => commands > header.carried) ?? sections.at(-1);
  const reason = setAside ? 'it was set aside' : exists ? whyUnfit(contents) : 'the file is gone';
  return {
    path,
    fits: section !== undefined,
    reason: section ? undefined : reason,
    setAside,
    commands: shown?.commands ?? 0,
    lostBytes: contents.lostBytes,
    insertedText: () => insertedText(path, shown),
    discard: () => discard(file, path),
  };
}

/** The journals of a file, which need not exist: the present one first, then those set aside. It changes nothing. */
export function inspectJournals(path: string): JournalInfo[] {
  checkPath(path);
  try {
    const file = realPathOf(path);
    return [
      ...findJournals(file).map((journal) => describe(file, journal, false)),
      ...findJournalsSetAside(file).map((journal) => describe(file, journal, true)),
    ];
  } catch (error) {
    if (failedWith(error, 'ENOENT')) return [];
    throw explain(error, 'JOURNAL', `Cannot read the journals of ${path}`);
  }
}
