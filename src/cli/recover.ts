import { existsSync } from 'node:fs';
import { checkUnoccupied, inspectJournals, openFile } from '../entries/index.js';
import type { FileBuffer, JournalInfo } from '../entries/index.js';
import { bytesOfFile } from './bytes.js';
import { writePatch } from './diff/patch.js';
import { Output } from './output.js';
import { notice, patchStyle, printable, say } from './terminal.js';

export type Recovery = 'show' | 'apply' | 'discard';

export function recover(path: string, action: Recovery): void {
  if (action !== 'show') checkUnoccupied(path);
  const journals = inspectJournals(path);
  if (journals.length === 0) {
    if (!existsSync(path)) throw new Error(`${path}: There is no such file, and no journal for it.`);
    return say(notice(`${path}: There is no unsaved work.`));
  }
  const fitting = journals.find(({ fits }) => fits);
  if (action === 'discard') discard(fitting ? [fitting] : journals);
  else if (action === 'apply') apply(path, fitting ?? journals[0]);
  else if (!fitting || !show(path)) exportText(path, journals);
  const others = fitting ? journals.length - 1 : 0;
  if (others > 0)
    say(
      notice(`${path}: Older journals that no longer fit: ${others}. They are shown once this one is gone.`),
    );
}

function discard(journals: readonly JournalInfo[]): void {
  for (const journal of journals) {
    journal.discard();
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

function apply(path: string, { fits, reason }: JournalInfo): void {
  const advice = `"vipbuf recover" without --apply prints its text.`;
  if (!fits) throw new Error(`${path}: The journal cannot be applied, because ${reason}. ${advice}`);
  // With a handler, a signal waits for the save instead of leaving its temporary file.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {});
  const buffer = openFile(path);
  withWarnings(buffer, (recovered) => {
    if (!recovered) throw new Error(`${path}: The journal holds no work that can be applied. ${advice}`);
    buffer.Save();
  });
  say(notice(`${path}: The unsaved work is saved.`));
}

/** Says whether the journal could be replayed. */
function show(path: string): boolean {
  const buffer = openFile(path, { readOnly: true, previewRecovery: true });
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
