// The quick way through `vipbuf replace`, for the usual source file: small, valid UTF-8, and open nowhere.
// It reports nothing. Whatever could call for a notice or an error is left to the ordinary way, in a file buffer.
import { PlainFiles } from '../entries/command-support.js';
import type { PlainFile } from '../entries/command-support.js';
import type { StagedSave } from '../entries/index.js';
import type { Input, Job, ReplaceEdit } from './job.js';
import { plainReplacer } from './replace/plain.js';
import type { PlainReplacer } from './replace/plain.js';

/** In a bigger file, the cost of a file buffer no longer shows. */
const LARGEST_FILE = 2 * 2 ** 20;

/** It may start an ISO 2022 sequence. */
const ESC = 0x1b;

/** A file and its new bytes, which last until the next file is edited. */
export interface Rewrite {
  readonly file: PlainFile;
  /** The same object as the file's bytes if nothing changed. */
  readonly bytes: Buffer;
}

function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export class Shortcut {
  private readonly files: PlainFiles;
  private readonly replace: PlainReplacer;

  private constructor(
    private readonly job: Job,
    edit: ReplaceEdit,
  ) {
    this.files = new PlainFiles(job.stateFolder, job.mode === 'in-place');
    this.replace = plainReplacer(edit);
  }

  /** Nothing for a job whose options need a file buffer for every file. */
  static of(job: Job): Shortcut | undefined {
    const { edit, encoding, toEncoding, lineEnding, editorConfig, timeoutMs } = job;
    if (edit.kind !== 'replace' || edit.looksForCr || editorConfig) return undefined;
    const isPlain = [encoding, toEncoding, lineEnding, timeoutMs].every((each) => each === undefined);
    return isPlain ? orNothing(() => new Shortcut(job, edit)) : undefined;
  }

  edit(input: Input): Rewrite | undefined {
    if (input.size === undefined || input.size > LARGEST_FILE) return undefined;
    return orNothing(() => {
      const file = this.files.read(input, LARGEST_FILE);
      const bytes = file && !file.bytes.includes(ESC) ? this.replace(file.bytes) : undefined;
      return file && bytes && { file, bytes };
    });
  }

  stage(input: Input, { file, bytes }: Rewrite): StagedSave | undefined {
    return orNothing(() => this.files.stage(input, file, bytes, this.job.tag));
  }
}
