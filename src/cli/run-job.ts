import type { LineEnding } from '../index.js';
import { withoutBackups } from './backups.js';
import { canFilter, filter } from './filter.js';
import { findInputs } from './inputs/find.js';
import type { InputFlags } from './inputs/find.js';
import { aboutIgnored } from './inputs/gitignore.js';
import { EXIT, isQuick, nameOf } from './job.js';
import type { Edit, Ending, Job, Settings } from './job.js';
import { Sieve } from './sieve.js';
import { Supervisor } from './supervisor.js';
import { isTerminal, notice, patchStyle, say, STDERR } from './terminal.js';
import { coreCount, FEW_FILES, Threads } from './threads.js';

/** The options that `run`, `replace` and `convert` share. */
export interface CommonFlags extends InputFlags {
  readonly inPlace?: boolean;
  readonly backup?: string;
  readonly diff?: boolean;
  readonly check?: boolean;
  readonly requireChange?: boolean;
  readonly encoding?: string;
  readonly toEncoding?: string;
  readonly lineEnding?: LineEnding;
  readonly editorconfig?: boolean;
  readonly timeout?: number;
  readonly jobs?: number;
  readonly plugin?: string[];
  readonly stateFolder?: string | boolean;
}

async function jobOf(
  edit: Edit,
  paths: readonly string[],
  flags: CommonFlags,
  threads: Threads,
): Promise<Job> {
  const { encoding, toEncoding, lineEnding, backup, stateFolder } = flags;
  const mode = flags.inPlace ? 'in-place' : flags.diff ? 'diff' : flags.check ? 'check' : 'print';
  if (backup !== undefined && mode === 'print')
    throw new Error('--backup needs -i, since without it no file is saved.');
  const settings: Settings = {
    edit,
    mode,
    plugins: flags.plugin ?? [],
    encoding,
    toEncoding,
    lineEnding,
    editorConfig: flags.editorconfig ?? false,
    backup,
    stateFolder,
    timeoutMs: flags.timeout,
    patchStyle: mode === 'diff' ? patchStyle() : 'exact',
    showsProgress: isTerminal(STDERR) && process.env.TERM !== 'dumb',
    tag: Math.random().toString(36).slice(2, 12).padEnd(10, '0'),
  };
  const sieve = new Sieve(settings, flags.jobs);
  const inputs = await findInputs(paths, mode, flags, {
    listed: (count) => sieve.noteListed(count),
    sift: (found, alone, keep) => sieve.sift(found, alone, keep),
    found(count) {
      const wanted = count === FEW_FILES + 1 ? Math.min(flags.jobs ?? coreCount(), count) : 0;
      if (wanted > 1) threads.startEarly(wanted);
      // An edit that may take long is never saved to several files without a thread.
      else if (count === 2 && mode === 'in-place' && !isQuick(edit)) threads.startEarly(1);
    },
  });
  const pipe = settings.editorConfig && inputs.find(({ size }) => size === undefined);
  if (pipe)
    throw new Error(`--editorconfig goes by a file's name and folder, and ${nameOf(pipe)} is not a file.`);
  return {
    ...settings,
    inputs: backup === undefined ? inputs : withoutBackups(inputs, backup),
    dropped: sieve.dropped,
  };
}

async function supervise(job: Job, flags: CommonFlags, threads: Threads): Promise<Ending> {
  const supervisor = new Supervisor(job, threads);
  const ending = await supervisor.run(flags.jobs);
  if (ending === 'changed' && job.mode !== 'print' && !flags.gitignore) {
    const files = supervisor.changed.filter((path) => path !== '-');
    const message = aboutIgnored(files, job.mode === 'in-place');
    if (message) say(notice(message));
  }
  return ending;
}

/** Makes an edit in what the paths stand for, and sets the exit code. */
export async function runJob(edit: Edit, paths: readonly string[], flags: CommonFlags): Promise<void> {
  const threads = new Threads(flags.plugin !== undefined);
  const job = await jobOf(edit, paths, flags, threads);
  const ending = await (canFilter(job) ? filter(job) : supervise(job, flags, threads));
  const isUnmet = ending === 'changed' ? flags.check : ending === 'unchanged' && flags.requireChange;
  if (isUnmet && ending === 'unchanged') say('vipbuf: Nothing changed, and --require-change was given.\n');
  process.exitCode = ending === 'failed' ? EXIT.error : isUnmet ? EXIT.unmet : EXIT.success;
}
