// Runs a job: shares out its files, reports on them in order, and saves them all or none.
import { commitStagedSavesAsync, MOST_AT_ONCE } from '../entries/command-support.js';
import { commitStagedSaves, discardStagedSave } from '../index.js';
import type { StagedSave } from '../index.js';
import { backupTag, changedNothing, withBackups } from './backups.js';
import { isQuick, nameOf } from './job.js';
import type { Ending, Job } from './job.js';
import { Progress } from './progress.js';
import { SharedState } from './shared-state.js';
import { codeOf, messageOf, notice, printable, say, STDOUT, writeAll } from './terminal.js';
import { coreCount, FEW_FILES } from './threads.js';
import type { Threads } from './threads.js';
import { workOnFiles } from './work.js';
import type { Outcome } from './work.js';

/** Work up to this size takes less time than starting a thread does. */
const SMALL_BYTES = 2 * 2 ** 20;

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** After a signal, how long a thread that is writing gets to finish before its file is deleted under it. */
const WRITER_GRACE_MS = 500;
const POLL_MS = 10;

/** How many threads to start. With none, the work is done on this one. */
function threadsFor(job: Job, wanted: number | undefined): number {
  const { inputs, mode, edit, showsProgress } = job;
  const isSmall =
    inputs.length <= FEW_FILES && inputs.reduce((sum, { size = 0 }) => sum + size, 0) <= SMALL_BYTES;
  const count = wanted ?? (isSmall ? 1 : coreCount());
  if (count > 1 && inputs.length > 1) return Math.min(count, inputs.length);
  // This thread must stay free to draw progress, and to delete temporary files if a signal comes during an edit.
  const mayBeLong = !isSmall || edit.kind === 'script' || edit.kind === 'recorded';
  const needsCleaning = mode === 'in-place' && ((inputs.length > 1 && !isQuick(edit)) || !isSmall);
  return needsCleaning || (showsProgress && mayBeLong) ? 1 : 0;
}

export class Supervisor {
  /** The files that changed, or would. */
  readonly changed: string[] = [];
  private readonly shared: SharedState;
  private readonly staged: StagedSave[] = [];
  private readonly backups: StagedSave[] = [];
  /** Outcomes that came before those of earlier files. */
  private readonly early = new Map<number, Outcome>();
  private reported: number = 0;
  private received: number = 0;
  private state: 'working' | 'failed' | 'pipe closed' | 'signalled' | 'committing' = 'working';
  private isGuarded: boolean = false;
  private progress: Progress | undefined;
  /** The cleaning up after a signal, which ends the process. */
  private dying: Promise<void> | undefined;

  constructor(
    private readonly job: Job,
    private readonly threads: Threads,
  ) {
    this.shared = SharedState.create(job.inputs.length);
  }

  async run(jobs: number | undefined): Promise<Ending> {
    const { job, shared } = this;
    const threads = threadsFor(job, jobs);
    try {
      if (threads > 0) await this.runThreads(threads);
      else
        await workOnFiles(job, shared, {
          beforeStaging: () => this.guard(),
          finished: (each) => this.receive(each),
        });
    } catch (error) {
      this.fail(messageOf(error));
    }
    // A signal that came while this thread worked is heard only now.
    if (this.isGuarded && threads === 0) await new Promise(setImmediate);
    await this.dying;
    if (this.state === 'failed') {
      this.discard();
      if (job.mode === 'in-place' && job.inputs.length + job.dropped > 1) say(notice('No file was changed.'));
      return 'failed';
    }
    if (this.staged.length > 0) await this.commit();
    return this.changed.length > 0 ? 'changed' : 'unchanged';
  }

  /** A signal no longer stops the run: every file is saved. */
  private async commit(): Promise<void> {
    const { backup } = this.job;
    this.state = 'committing';
    // Node reads this when the pool is first used. Its threads only wait for the disk.
    process.env.UV_THREADPOOL_SIZE ??= String(Math.min(MOST_AT_ONCE, Math.ceil(this.staged.length / 4)));
    if (backup === undefined) return commitStagedSavesAsync(this.staged);
    try {
      withBackups(this.backups, backup, () => commitStagedSaves(this.staged));
    } catch (error) {
      if (changedNothing(error)) this.discard();
      throw error;
    }
  }

  private async runThreads(count: number): Promise<void> {
    const { job, shared } = this;
    this.guard();
    if (job.showsProgress) this.progress = new Progress(job, shared, () => [this.received, this.reported]);
    const runThread = (resolve: () => void): void => {
      const worker = this.threads.take();
      worker.postMessage({ job, cells: shared.cells });
      worker.on('message', (outcomes: Outcome[]) => this.receive(outcomes));
      worker.on('error', (error) => this.fail(messageOf(error)));
      worker.on('exit', resolve);
    };
    await Promise.all(Array.from({ length: count }, () => new Promise<void>(runThread)));
    this.progress?.end();
    if (this.reported < job.inputs.length) this.fail('A plugin ended its thread before the work was done.');
  }

  private receive(outcomes: readonly Outcome[]): void {
    this.received += outcomes.length;
    for (const outcome of outcomes) this.early.set(outcome.index, outcome);
    for (let next; this.state === 'working' && (next = this.early.get(this.reported));) {
      this.early.delete(this.reported++);
      this.report(next);
    }
  }

  private report({ index, notes, changed = false, staged, backup, error, pipeClosed }: Outcome): void {
    const { mode, inputs } = this.job;
    const isListed = changed && mode === 'check';
    if (notes || isListed) this.progress?.clear();
    say(notes);
    if (changed) this.changed.push(inputs[index].path);
    if (backup) this.backups.push(backup);
    if (staged) this.staged.push(staged);
    if (error) this.fail(error);
    else if (pipeClosed) this.stop('pipe closed');
    else if (isListed) this.list(nameOf(inputs[index]));
  }

  private list(name: string): void {
    try {
      writeAll(STDOUT, Buffer.from(`${printable(name)}\n`));
    } catch (error) {
      if (codeOf(error) === 'EPIPE') this.stop('pipe closed');
      else this.fail(messageOf(error));
    }
  }

  private fail(message: string): void {
    if (this.state !== 'working') return;
    this.stop('failed');
    say(notice(message));
  }

  private stop(state: Supervisor['state']): void {
    this.state = state;
    this.shared.stopFrom(0);
    this.progress?.end();
  }

  private discard(): void {
    const { mode, inputs, tag, backup } = this.job;
    if (mode !== 'in-place') return;
    for (const { path } of inputs.slice(0, this.shared.filesTaken)) {
      try {
        discardStagedSave(path, tag);
        if (backup !== undefined) discardStagedSave(path, backupTag(tag));
      } catch (error) {
        // Where a file cannot be deleted for want of permission, none was made.
        if (!/^(EACCES|EROFS)$/.test(codeOf((error as Error).cause) ?? '')) say(notice(messageOf(error)));
      }
    }
  }

  /** Until this is called there is nothing to clean up, and a signal may simply kill the process. */
  private guard(): void {
    if (this.isGuarded) return;
    this.isGuarded = true;
    for (const signal of SIGNALS)
      process.on(signal, () => {
        if (this.state !== 'committing') this.dying ??= this.die(signal);
      });
  }

  private async die(signal: NodeJS.Signals): Promise<void> {
    this.stop('signalled');
    for (let waited = 0; this.shared.hasWriters && waited < WRITER_GRACE_MS; waited += POLL_MS) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
    this.discard();
    // `process.exit` would wait for a thread that is blocked, and a shell stops its own loop only for a signal.
    // Windows cannot send SIGHUP.
    if (signal !== 'SIGHUP' || process.platform !== 'win32')
      process.removeAllListeners(signal).kill(process.pid, signal);
    // The first process of a container is not ended by a signal that it does not handle.
    process.exit(128 + process.getBuiltinModule('node:os').constants.signals[signal]);
  }
}
