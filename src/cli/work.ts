// One thread's share of a job: it takes files one by one until none is left.
import { closeSync, openSync } from 'node:fs';
import { checkUnoccupied, openBytes, openFile } from '../index.js';
import type { FileBuffer, Plugin, StagedSave } from '../index.js';
import { stageBackup } from './backups.js';
import { editBuffer, guessOf, ISO_2022 } from './edit-buffer.js';
import { isIso2022 } from './encodings.js';
import { nameOf } from './job.js';
import type { Input, Job } from './job.js';
import { refuseUnsavedWork } from './journals.js';
import { Output } from './output.js';
import { Stopped } from './shared-state.js';
import type { SharedState } from './shared-state.js';
import { Shortcut } from './shortcut.js';
import {
  CLEAR_LINE,
  codeOf,
  isTerminal,
  messageOf,
  notice,
  printable,
  say,
  STDIN,
  STDOUT,
} from './terminal.js';
import type * as Patch from './diff/patch.js';

/** How the work on one file ended. */
export interface Outcome {
  readonly index: number;
  /** For standard error, and safe to show. */
  notes: string;
  changed?: boolean;
  staged?: StagedSave;
  backup?: StagedSave;
  error?: string;
  pipeClosed?: boolean;
}

export interface Reporter {
  /** Called before a temporary file is made. */
  beforeStaging?(): void;
  finished(outcomes: Outcome[]): void;
}

/** A message between threads costs as much as a quick file does, so this many of those are reported at once. */
const OUTCOMES_A_REPORT = 128;
const LONGEST_SILENCE_MS = 20;

export async function workOnFiles(job: Job, shared: SharedState, reporter: Reporter): Promise<void> {
  const plugins = job.plugins.length > 0 ? await (await import('./plugins.js')).loadPlugins(job.plugins) : [];
  const patch = job.mode === 'diff' ? await import('./diff/patch.js') : undefined;
  const share = new Share(job, shared, reporter, plugins, patch);
  share.run();
}

class Share {
  private readonly output = new Output(() => this.takeOutput());
  private readonly sharesTerminal: boolean;
  private readonly shortcut: Shortcut | undefined;
  private readonly unreported: Outcome[] = [];
  private index: number = 0;
  private reportBy: number = 0;

  constructor(
    private readonly job: Job,
    private readonly shared: SharedState,
    private readonly reporter: Reporter,
    private readonly plugins: readonly Plugin[],
    private readonly patch: typeof Patch | undefined,
  ) {
    this.sharesTerminal = job.showsProgress && isTerminal(STDOUT);
    this.shortcut = Shortcut.of(job);
  }

  run(): void {
    for (let index; (index = this.shared.takeFile()) !== undefined;) this.workOn(index);
    this.report();
  }

  private report(): void {
    this.reportBy = performance.now() + LONGEST_SILENCE_MS;
    if (this.unreported.length > 0) this.reporter.finished(this.unreported.splice(0));
  }

  private workOn(index: number): void {
    const { job, shared, unreported } = this;
    const input = job.inputs[(this.index = index)];
    const outcome: Outcome = { index, notes: '' };
    let mayWait = false;
    try {
      if (this.takeShortcut(input, outcome)) mayWait = !(outcome.changed && job.mode === 'check');
      else {
        this.editInBuffer(input, outcome);
        mayWait = job.mode === 'check' && !outcome.changed && outcome.notes === '';
      }
      this.output.flush();
      if (job.mode === 'print' || job.mode === 'diff') shared.passTurn(index);
    } catch (error) {
      shared.stopFrom(index + 1);
      if (codeOf(error) === 'EPIPE') outcome.pipeClosed = true;
      else if (!(error instanceof Stopped)) outcome.error = `${nameOf(input)}: ${messageOf(error)}`;
    }
    if (unreported.push(outcome) >= OUTCOMES_A_REPORT || !mayWait) this.report();
  }

  /** Says false, and has done nothing, if the file needs a buffer. */
  private takeShortcut(input: Input, outcome: Outcome): boolean {
    const { job, shortcut, output } = this;
    const rewrite = shortcut?.edit(input);
    const changed = rewrite?.bytes !== rewrite?.file.bytes;
    if (shortcut && job.mode === 'in-place' && (changed || !rewrite)) {
      if (job.backup !== undefined) return false;
      const staged = rewrite
        ? this.whileWriting(() => shortcut.stage(input, rewrite))
        : shortcut.stageBig(input, this.whileWriting);
      if (typeof staged === 'object') Object.assign(outcome, { changed: true, staged });
      return staged !== undefined;
    }
    if (!rewrite) return false;
    const { file, bytes } = rewrite;
    outcome.changed = changed;
    if (job.mode === 'print') output.write(bytes);
    if (changed) this.patch?.writePatch(input.path, [file.bytes], [bytes], job.patchStyle, output.write);
    return true;
  }

  private readonly whileWriting = <T>(work: () => T): T => {
    this.reporter.beforeStaging?.();
    return this.shared.whileWriting(this.index, work);
  };

  private editInBuffer(input: Input, outcome: Outcome): void {
    // This file may take long, and the earlier ones should not wait for it, unless there is nothing to say of them.
    if (this.unreported.some(({ changed }) => changed) || performance.now() > this.reportBy) this.report();
    this.shared.checkWanted(this.index);
    const buffer = this.open(input);
    try {
      this.edit(buffer, input, outcome);
    } finally {
      buffer.Close();
    }
  }

  /** No lock is taken, so a process that is killed during a macro leaves nothing behind. */
  private open({ path, size }: Input): FileBuffer {
    const { encoding, mode, edit, stateFolder } = this.job;
    const options = { encoding, plugins: this.plugins, undoLimit: edit.kind === 'replace' ? 0 : Infinity };
    const onFile = { ...options, stateFolder, ...(this.job.editorConfig && { editorConfig: true }) };
    if (mode === 'in-place') {
      checkUnoccupied(path, { stateFolder });
      return openFile(path, { ...onFile, journal: false });
    }
    if (size !== undefined) {
      // Opening a file for writing would put right an interrupted save, and only -i may write.
      const buffer = openFile(path, { ...onFile, plugins: [], readOnly: true });
      buffer.SetReadOnly(false);
      for (const plugin of this.plugins) buffer.LoadAndExpandWith(plugin);
      return buffer;
    }
    if (path === '-') return openBytes(STDIN, options);
    const descriptor = openSync(path, 'r');
    try {
      return openBytes(descriptor, options);
    } finally {
      closeSync(descriptor);
    }
  }

  private edit(buffer: FileBuffer, input: Input, outcome: Outcome): void {
    const { job, output } = this;
    const warn = (message: string): void => void (outcome.notes += notice(`${nameOf(input)}: ${message}`));
    const print = (text: string): void => void (outcome.notes += text.replace(/[^\n]+/g, printable));
    const { binary, warnings } = buffer.GetFileInfo();
    warnings.forEach(warn);
    // What comes through a pipe was sent on purpose, and skipping it would drop it.
    const isFile = input.size !== undefined;
    if (isFile && binary) return warn('Skipped, since it is a binary file.');
    const oldBytes = buffer.Bytes();
    if (job.encoding !== undefined || !isIso2022(buffer))
      outcome.changed = editBuffer(buffer, job, guessOf(buffer), { print, warn }).changed;
    else if (isFile) return warn(`Skipped, since ${ISO_2022}.`);
    else warn(`It is passed on unchanged, since ${ISO_2022}.`);
    if (job.mode === 'print') for (const bytes of buffer.Bytes()) output.write(bytes);
    if (!outcome.changed) return;
    this.patch?.writePatch(input.path, oldBytes, buffer.Bytes(), job.patchStyle, output.write);
    if (job.mode === 'in-place') this.stage(buffer, input, outcome);
  }

  private stage(buffer: FileBuffer, { path }: Input, outcome: Outcome): void {
    const { tag, backup, stateFolder } = this.job;
    refuseUnsavedWork(path, stateFolder);
    this.whileWriting(() => {
      outcome.staged = buffer.StageSave({ tag, deferSync: true });
      if (backup !== undefined) outcome.backup = stageBackup(path, tag);
    });
  }

  private takeOutput(): void {
    this.shared.awaitTurn(this.index);
    if (this.sharesTerminal && this.shared.startPrinting()) say(CLEAR_LINE);
  }
}
