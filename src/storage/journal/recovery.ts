// What opening a file does with the journals that it finds.
import { isInode } from '../inode.js';
import { attempt, close, io, isWindows, openRegular, readAt, withFile, writeAt } from '../io.js';
import type { Site } from '../state-folder.js';
import { blocksOf } from '../store/identity.js';
import type { Log } from './log.js';
import {
  asideNameOf,
  findJournals,
  findJournalsSetAside,
  setAside,
  surelyHasNoJournals,
  usualNameOf,
} from './names.js';
import { sectionFor, survey } from './reader.js';
import type { Contents, Section } from './reader.js';
import { VERSION } from './records.js';

const LOOKED_AT = 1024 * 1024;

/** What the user should know of a file's opening. */
export interface Report {
  readonly warnings: string[];
  setAside: string | undefined;
  lostBytes: number;
}

export interface Recoverable {
  readonly journal: string;
  readonly section: Section;
  readonly lostBytes: number;
}

export function examine(
  journal: string,
  file: string | undefined,
  force: boolean = false,
): Contents & { section: Section | undefined } {
  const contents = withFile(journal, 'read', survey);
  if (file === undefined) return { ...contents, section: undefined };
  const { fd, stats } = openRegular(file);
  try {
    return { ...contents, section: sectionFor(contents, fd, stats, force) };
  } finally {
    close(fd);
  }
}

export function whyUnfit(journal: string, file: string, { version, sections }: Contents): string {
  if (version !== VERSION) return `it has the format ${version}, and this version of vipbuf reads ${VERSION}`;
  if (sections.length === 0) return 'its start is damaged';
  return examine(journal, file, true).section
    ? 'the file has a new time and may have changed (if it was only touched, open it with { force: true }, or run "vipbuf recover --force")'
    : 'the file has changed since it was written';
}

/** Reports a journal that is not replayed, and sets it aside if this is the file's writer. */
export function reject(journal: string, reason: string, isWriter: boolean, report: Report): void {
  if (journal !== usualNameOf(journal)) return;
  const place = isWriter ? (report.setAside = setAside(journal)) : journal;
  report.warnings.push(
    `The journal ${journal} was not replayed, because ${reason}. It is kept as ${place}; "vipbuf recover" shows its text.`,
  );
}

/** The newest journal that was set aside and fits again, as when a branch is checked out a second time. */
export function findFitAgain(site: Site, force: boolean): Recoverable | undefined {
  const timeOf = (journal: string): number => io.lstat(journal)?.mtimeMs ?? 0;
  const journals = findJournalsSetAside(site).sort((one, other) => timeOf(one) - timeOf(other));
  for (const journal of journals.reverse()) {
    const { section, lostBytes } = examine(journal, site.path, force);
    // The copy of a damaged journal holds work that has been recovered already.
    if (section?.commands && !withFile(journal, 'read', (fd) => isSalvageable(fd, lostBytes)))
      return { journal, section, lostBytes };
  }
  return undefined;
}

/** Whether a journal came here as a copy, and if so whether that is plain from its mode, as after `git clone`. */
export function originOf({ journal, section }: Recoverable): 'here' | 'copied' | 'published' {
  const status = withFile(journal, 'read', io.fstat);
  const { inode } = section.header;
  if (inode && isInode(inode, status)) return 'here';
  if (!isWindows() && status.mode & 0o077) return 'published';
  return inode ? 'copied' : 'here';
}

/** The journal to replay, if there is one. */
export function chooseJournal(
  site: Site,
  isWriter: boolean,
  force: boolean,
  report: Report,
): Recoverable | undefined {
  if (surelyHasNoJournals(site)) return undefined;
  const { path } = site;
  let chosen: Recoverable | undefined;
  for (const journal of findJournals(site)) {
    const { section, ...contents } = examine(journal, path, force);
    if (section && !chosen) chosen = { journal, section, lostBytes: contents.lostBytes };
    else
      reject(
        journal,
        section ? 'the file has another journal' : whyUnfit(journal, path, contents),
        isWriter,
        report,
      );
  }
  for (const journal of findJournals(site, 'theirs'))
    report.warnings.push(
      `${journal} is another user's, and may hold unsaved work on ${path}. It was not replayed.`,
    );
  chosen ??= findFitAgain(site, force);
  if (chosen && chosen.lostBytes > 0) {
    report.lostBytes = chosen.lostBytes;
    report.warnings.push(
      `The last ${chosen.lostBytes} bytes of the journal ${chosen.journal} are damaged or unfinished. The edits in them are lost.`,
    );
  }
  return chosen;
}

/** Makes a journal that was replayed ready for more. */
export function resume(log: Log, { journal, lostBytes }: Recoverable, report: Report): void {
  if (lostBytes > 0) withFile(journal, 'read', (fd) => keepIfSalvageable(fd, journal, lostBytes, report));
  // Cuts off what does not count. The last owner may also have died before it could sync.
  log.write([]);
  log.moveIntoPlace();
}

/** A write that was cut short leaves part of a line. Whole lines after damage may hold text worth having. */
function isSalvageable(fd: number, lostBytes: number): boolean {
  if (lostBytes > LOOKED_AT) return true;
  return readAt(fd, Buffer.allocUnsafe(lostBytes), io.fstat(fd).size - lostBytes).includes('\n');
}

function keepIfSalvageable(fd: number, journal: string, lostBytes: number, report: Report): void {
  if (!isSalvageable(fd, lostBytes)) return;
  const { size } = io.fstat(fd);
  const aside = asideNameOf(journal);
  withFile(aside, 'create', (copy) => {
    try {
      for (const [bytes, at] of blocksOf(fd, size)) writeAt(copy, bytes, at);
      io.sync(copy);
    } catch (error) {
      attempt(() => io.unlink(aside));
      throw error;
    }
  });
  report.setAside = aside;
  report.warnings.push(`The damaged journal is kept as ${aside}.`);
}
