// Drops the files in which a replacement has nothing to do, while they are being found. In a source tree
// that is most files, and reading one costs less than asking for its status and handing it to a thread.
import type { Settings } from './job.js';
import { Shortcut } from './shortcut.js';
import { FEW_FILES } from './threads.js';

/** After this long, as on a slow disk or a huge tree, the rest is left to the threads, which also show progress. */
const LONGEST_MS = 500;
/** A file that stays is read again, so the sieve stops once more than this share of them do. */
const MOST_KEPT = 1 / 4;

export class Sieve {
  dropped: number = 0;
  private kept: number = 0;
  private shortcut: Shortcut | undefined;
  private deadline: number | undefined;

  constructor(private readonly settings: Settings) {}

  /** For a file that is alone in the sense of `Input`. */
  drops(path: string): boolean {
    const { mode, backup } = this.settings;
    if (this.deadline === undefined) {
      this.deadline = Date.now() + LONGEST_MS;
      // A file with no match is printed too, and may be the reason to skip its backup.
      if (mode !== 'print' && backup === undefined) this.shortcut = Shortcut.of(this.settings);
    }
    if (!this.shortcut) return false;
    const isDropped = this.shortcut.leavesAlone(path);
    if (isDropped) this.dropped++;
    else this.kept++;
    const keepsMany = this.kept > FEW_FILES && this.kept > MOST_KEPT * (this.kept + this.dropped);
    if (keepsMany || Date.now() > this.deadline) this.shortcut = undefined;
    return isDropped;
  }
}
