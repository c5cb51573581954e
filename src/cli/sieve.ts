// Drops the files in which a replacement has nothing to do, while they are being found. In a source tree
// that is most files, and reading one costs less than asking for its status and handing it to a thread.
import { isAscii } from 'node:buffer';
import { Skimmer } from '../entries/command-support.js';
import type { Settings } from './job.js';
import { Shortcut } from './shortcut.js';
import { coreCount, FEW_FILES } from './threads.js';

/** After this long, as on a slow disk or a huge tree, the rest is left to the threads, which also show progress. */
const LONGEST_MS = 500;
/** The clock is read once for this many files. */
const FILES_A_LOOK = 16;
/** A file that stays is read again, so the sieve stops once more than this share of them do. */
const MOST_KEPT = 1 / 4;
/** A listing that has come this far is likely to be long enough for a second thread to help. */
const FEWEST_TO_SHARE = 1000;

export class Sieve {
  dropped: number = 0;
  private kept: number = 0;
  private tools: { shortcut?: Shortcut; skimmer?: Skimmer } | undefined;
  private deadline: number | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly jobs: number | undefined,
  ) {}

  /** Told the number of files that are alone, each time that it grows. */
  noteListed(count: number): void {
    if (count === FEWEST_TO_SHARE && (this.jobs ?? coreCount()) > 1) this.prepare().skimmer?.startThread();
  }

  /** Calls `keep`, in order, with each file that may need work. Only one that is alone can be dropped. */
  sift(paths: readonly string[], alone: ReadonlySet<string>, keep: (path: string) => void): void {
    const { shortcut, skimmer } = alone.size > FEW_FILES ? this.prepare() : {};
    if (!shortcut) return paths.forEach(keep);
    const deadline = (this.deadline ??= Date.now() + LONGEST_MS);
    // The others are not known to be regular files, and must not be opened.
    const candidates = paths.filter((path) => alone.has(path));
    skimmer?.begin(candidates);
    let next = 0;
    for (const path of paths) {
      if (path !== candidates[next] || !this.tools?.shortcut) {
        keep(path);
        continue;
      }
      if ((skimmer?.lacksAt(next) && !shortcut.mayBeLocked(path)) || shortcut.leavesAlone(path))
        this.dropped++;
      else {
        this.kept++;
        keep(path);
      }
      const keepsMany = this.kept > FEW_FILES && this.kept > MOST_KEPT * (this.kept + this.dropped);
      if (keepsMany || (next++ % FILES_A_LOOK === 0 && Date.now() > deadline)) {
        skimmer?.end();
        this.tools = {};
      }
    }
  }

  private prepare(): NonNullable<Sieve['tools']> {
    if (this.tools) return this.tools;
    const { mode, backup } = this.settings;
    // A file with no match is printed too, and may be the reason to skip its backup.
    const shortcut = mode !== 'print' && backup === undefined ? Shortcut.of(this.settings) : undefined;
    const needle = shortcut?.needle;
    return (this.tools = { shortcut, skimmer: needle && isAscii(needle) ? new Skimmer(needle) : undefined });
  }
}
