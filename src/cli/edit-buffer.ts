// All that happens to one text between reading and writing it.
import { otherDeclaredName } from '../entries/command-support.js';
import { standard } from '../index.js';
import type { FileBuffer } from '../index.js';
import { applyEdit } from './apply-edit.js';
import { haveSameBytes } from './bytes.js';
import { GuessCheck } from './guess-check.js';
import type { Guess } from './guess-check.js';
import type { Job } from './job.js';

export const ISO_2022: string =
  'it is in an ISO 2022 encoding, which vipbuf cannot edit. Convert it with iconv';

export interface Listener {
  /** What a script wrote to its console. */
  print(text: string): void;
  warn(message: string): void;
}

export interface Edited {
  /** Whether the bytes differ. */
  readonly changed: boolean;
  /** The matches that a replacement found. */
  readonly matches: number;
}

export function guessOf(buffer: FileBuffer): Guess | undefined {
  const info = buffer.GetFileInfo();
  return info.guessed ? info : undefined;
}

/** Makes the job's edit and its conversions. */
export function editBuffer(
  buffer: FileBuffer,
  job: Job,
  guess: Guess | undefined,
  listener: Listener,
): Edited {
  const { edit, lineEnding, toEncoding } = job;
  const oldBytes = buffer.Bytes();
  const check = guess && new GuessCheck(buffer, guess, job);
  const matches = applyEdit(buffer, job, (text) => listener.print(text));
  const wasEdited = buffer.GetLastEditionTimestamp() !== undefined;
  const warning = check?.judge(wasEdited);
  if (warning) listener.warn(warning);
  const isCrlf = buffer.GetFileInfo().lineEnding === '\r\n';
  // A file that the edit leaves alone is not saved, so the rules on saving do not apply to it.
  const tidies = job.editorConfig && (wasEdited || edit.kind === 'convert');
  if (tidies) standard(buffer).ApplyEditorConfig?.();
  if (lineEnding) buffer.SetLineEnding(lineEnding);
  if (toEncoding) buffer.SetEncoding(toEncoding);
  const changed =
    Boolean(wasEdited || tidies || lineEnding || toEncoding) && !haveSameBytes(oldBytes, buffer.Bytes());
  const stale = changed && toEncoding && otherDeclaredName(buffer, buffer.GetFileInfo().encoding);
  if (stale)
    listener.warn(`It still declares the encoding ${stale}. Change that, or other programs will misread it.`);
  if (!changed && isCrlf && edit.kind === 'replace' && edit.looksForCr)
    listener.warn('The CR of a CRLF is part of the line break. To change line breaks, give --line-ending.');
  return { changed, matches };
}
