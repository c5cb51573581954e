// What opening a file does with the journals that it finds.
import { attempt, close, io, openRegular, readAt, syncFolderOf, withFile, writeAt } from '../io.js';
import { blocksOf } from '../store/identity.js';
import type { Log } from './log.js';
import { asideNameOf, findJournals, setAside } from './names.js';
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
): Contents & { section: Section | undefined } {
  const contents = withFile(journal, 'read', survey);
  if (file === undefined) return { ...contents, section: undefined };
  const { fd, stats } = openRegular(file);
  try {
    return { ...contents, section: sectionFor(contents, fd, stats) };
  } finally {
    close(fd);
  }
}

export function whyUnfit({ version, sections }: Contents): string {
  if (version !== VERSION) return `it has the format ${version}, and this version of vipbuf reads ${VERSION}`;
  return sections.length === 0 ? 'its start is damaged' : 'the file has changed since it was written';
}

/** Reports a journal that is not replayed, and sets it aside if this is the file's writer. */
export function reject(journal: string, reason: string, isWriter: boolean, report: Report): void {
  const place = isWriter ? (report.setAside = setAside(journal)) : journal;
  report.warnings.push(
    `The journal ${journal} was not replayed, because ${reason}. It is kept as ${place}; "vipbuf recover" shows its text.`,
  );
}

/** The journal to replay, if there is one. */
export function chooseJournal(path: string, isWriter: boolean, report: Report): Recoverable | undefined {
  let chosen: Recoverable | undefined;
  for (const journal of findJournals(path)) {
    const { section, ...contents } = examine(journal, path);
    if (section && !chosen) chosen = { journal, section, lostBytes: contents.lostBytes };
    else reject(journal, section ? 'the file has another journal' : whyUnfit(contents), isWriter, report);
  }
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
  syncFolderOf(journal);
}

/** A write that was cut short leaves part of a line. Whole lines after damage may hold text worth having. */
function keepIfSalvageable(fd: number, journal: string, lostBytes: number, report: Report): void {
  const { size } = io.fstat(fd);
  const lost = readAt(fd, Buffer.allocUnsafe(Math.min(lostBytes, LOOKED_AT)), size - lostBytes);
  if (lostBytes <= LOOKED_AT && !lost.includes('\n')) return;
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
