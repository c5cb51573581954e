import { existsSync } from 'node:fs';
import { checkUnoccupied, inspectJournals, openFile } from '../index.js';
import type { FileBuffer, JournalInfo } from '../index.js';
import { bytesOfFile } from './bytes.js';
import { writePatch } from './diff/patch.js';
import { pathOf } from './inputs/folders.js';
import { Output } from './output.js';
import { notice, patchStyle, printable, say } from './terminal.js';

const FORCE_ADVICE = 'If the file was only touched or copied, and its text is the same, give --force.';

export interface RecoverFlags {
  readonly apply?: boolean;
  readonly discard?: boolean;
  readonly force?: boolean;
  readonly stateFolder?: string | boolean;
}

export function recover(argument: string, flags: RecoverFlags): void {
  const path = pathOf(argument);
  const { stateFolder, force = false } = flags;
  const writes = flags.apply || flags.discard;
  if (writes && !force) checkUnoccupied(path, { stateFolder });
  const journals = inspectJournals(path, { stateFolder, force });
  if (journals.length === 0) {
    if (!existsSync(path)) throw new Error(`${path}: There is no such file, and no journal for it.`);
    // This clears a dead program's lock, and puts right a save that it left half done.
    if (writes || force) withWarnings(openFile(path, { stateFolder, takeOver: force }), () => {});
    return say(notice(`${path}: There is no unsaved work.`));
  }
  const fitting = journals.find(({ fits }) => fits);
  if (flags.discard) discard(fitting ? [fitting] : journals, force);
  else if (flags.apply) apply(path, fitting ?? journals[0], flags);
  else if (!fitting || !show(path, flags)) exportText(path, journals);
  if (!writes && !fitting && fitsWithForce(path, flags)) say(notice(`${path}: ${FORCE_ADVICE}`));
  const others = fitting ? journals.length - 1 : 0;
  if (others > 0)
    say(
      notice(`${path}: Older journals that no longer fit: ${others}. They are shown once this one is gone.`),
    );
}

function fitsWithForce(path: string, { stateFolder }: RecoverFlags): boolean {
  return inspectJournals(path, { stateFolder, force: true }).some(({ fits }) => fits);
}

function discard(journals: readonly JournalInfo[], takeOver: boolean): void {
  for (const journal of journals) {
    journal.discard({ takeOver });
    say(notice(`Deleted ${journal.path}.`));
  }
}

function withWarnings<T>(buffer: FileBuffer, work: (recovered: boolean) => T): T {
  try {
    const { warnings, recovered } = buffer.GetFileInfo();
    for (const warning of warnings) say(notice(warning));
    return work(recovered);
  } finally {
    buffer.Close();
  }
}

function apply(path: string, { fits, reason }: JournalInfo, flags: RecoverFlags): void {
  const { stateFolder, force = false } = flags;
  const advice = `"vipbuf recover" without --apply prints its text.`;
  if (!fits)
    throw new Error(
      `${path}: The journal cannot be applied, because ${reason}. ${fitsWithForce(path, flags) ? FORCE_ADVICE : advice}`,
    );
  // With a handler, a signal waits for the save instead of leaving its temporary file.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
  const buffer = openFile(path, { stateFolder, force, takeOver: force });
  withWarnings(buffer, (recovered) => {
    if (!recovered) throw new Error(`${path}: The journal holds no work that can be applied. ${advice}`);
    buffer.Save();
  });
  say(notice(`${path}: The unsaved work is saved.`));
}

/** Says whether the journal could be replayed. */
function show(path: string, { stateFolder, force }: RecoverFlags): boolean {
  const buffer = openFile(path, { stateFolder, force, readOnly: true, previewRecovery: true });
  return withWarnings(buffer, (recovered) => {
    const output = new Output();
    if (recovered) writePatch(path, bytesOfFile(path), buffer.Bytes(), patchStyle(), output.write);
    output.flush();
    return recovered;
  });
}

function exportText(path: string, journals: readonly JournalInfo[]): void {
  const output = new Output();
  const isExact = patchStyle() === 'exact';
  for (const journal of journals) {
    const why = journal.reason ? ` does not fit, because ${journal.reason}` : ' cannot be replayed';
    say(notice(`${path}: The journal ${journal.path}${why}. This is the text that it inserted:`));
    let last = '\n';
    for (last of journal.insertedText())
      output.write(Buffer.from(isExact ? last : last.replace(/[^\n]+/g, printable)));
    if (!last.endsWith('\n')) output.write(Buffer.from('\n'));
    output.flush();
  }
}
