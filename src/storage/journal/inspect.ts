import { check } from '../../buffer/index.js';
import { close, explain, failedWith, io, syncFolderOf } from '../io.js';
import { Lock } from '../lock/lock.js';
import { checkPath, realPathOf } from '../paths.js';
import type { FilePath } from '../paths.js';
import { checkStateFolder } from '../state-folder.js';
import type { Site } from '../state-folder.js';
import { findJournals, listJournalsSetAside } from './names.js';
import { itemsOf } from './reader.js';
import type { Section } from './reader.js';
import { examine, findFitAgain, whyUnfit } from './recovery.js';

/** Which journals `inspectJournals` lists, and how it judges them. */
export interface InspectOptions {
  /** A state folder to search as well. The platform's usual one is always searched. */
  readonly stateFolder?: boolean | FilePath;
  /** Decides whether a journal fits as `openFile` does with `force`. */
  readonly force?: boolean;
  /**
   * With `false`, journals that were set aside are left out, unless they would be replayed. That is faster in
   * a big folder.
   */
  readonly setAside?: boolean;
}

/** A journal on disk. */
export interface JournalInfo {
  /** Where it is. */
  readonly path: string;
  /** Whether opening its file would replay it. */
  readonly fits: boolean;
  /** Why it would not be replayed, if `fits` is false. */
  readonly reason: string | undefined;
  /** Whether it has been set aside. */
  readonly setAside: boolean;
  /** How many complete commands it holds. */
  readonly commands: number;
  /** How many bytes at its end are damaged or unfinished. */
  readonly lostBytes: number;
  /** The text that its commands inserted, in parts. Insertions that do not continue each other start a new line. */
  insertedText(): IterableIterator<string>;
  /** Deletes it. Fails with `OCCUPIED` while its file is open for writing, unless `takeOver` is set. */
  discard(options?: { readonly takeOver?: boolean }): void;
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

function discard(site: Site, journal: string, takeOver: boolean): void {
  let lock: Lock | undefined;
  try {
    lock = new Lock(site, takeOver);
    io.unlink(journal);
    syncFolderOf(journal);
  } catch (error) {
    throw explain(error, 'JOURNAL', `Cannot delete the journal ${journal}`);
  } finally {
    lock?.release();
  }
}

function describe(
  site: Site,
  path: string,
  state: 'present' | 'aside' | 'fits again',
  force: boolean,
): JournalInfo {
  const exists = io.lstat(site.path) !== undefined;
  const { section, ...contents } = examine(path, exists && state !== 'aside' ? site.path : undefined, force);
  // The last section may be that of a save that never happened.
  const { sections } = contents;
  const shown =
    section ?? sections.findLast(({ commands, header }) => commands > header.carried) ?? sections.at(-1);
  const why = (): string => {
    if (state === 'aside') return 'it was set aside';
    return exists ? whyUnfit(path, site.path, contents) : 'the file is gone';
  };
  return {
    path,
    fits: section !== undefined,
    reason: section ? undefined : why(),
    setAside: state !== 'present',
    commands: shown?.commands ?? 0,
    lostBytes: contents.lostBytes,
    insertedText: () => insertedText(path, shown),
    discard: (options) => discard(site, path, check.boolean(options?.takeOver ?? false, 'takeOver')),
  };
}

/**
 * Lists the journals of a file: the current one first, then those that were set aside. The file need not
 * exist. Nothing on disk is changed.
 */
export function inspectJournals(path: FilePath, options?: InspectOptions): JournalInfo[] {
  const file = checkPath(path);
  // `paths.map(inspectJournals)` passes an index here.
  const given =
    typeof options === 'number'
      ? {}
      : check.options(options, 'The options', ['stateFolder', 'force', 'setAside']);
  const force = check.boolean(given.force ?? false, 'force');
  const listsAll = check.boolean(given.setAside ?? true, 'setAside');
  const stateFolder = checkStateFolder(given.stateFolder);
  try {
    const site = { path: realPathOf(file), stateFolder };
    const present = findJournals(site).map((journal) => describe(site, journal, 'present', force));
    const mayFitAgain = !present.some(({ fits }) => fits) && io.lstat(site.path)?.isFile();
    const again = mayFitAgain ? findFitAgain(site, force)?.journal : undefined;
    const aside = listsAll ? listJournalsSetAside(site) : again === undefined ? [] : [again];
    return [
      ...present,
      ...aside.map((each) => describe(site, each, each === again ? 'fits again' : 'aside', force)),
    ];
  } catch (error) {
    if (failedWith(error, 'ENOENT')) return [];
    throw explain(error, 'JOURNAL', `Cannot read the journals of ${file}`);
  }
}
