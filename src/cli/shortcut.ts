// The quick way through `vipbuf replace`, for the usual source file: small, valid UTF-8, and open nowhere.
// It reports nothing. Whatever could call for a notice or an error is left to the ordinary way, in a file buffer.
import { PlainFiles } from '../entries/command-support.js';
import type { PlainFile } from '../entries/command-support.js';
import type { StagedSave } from '../entries/index.js';
import type { Input, ReplaceEdit, Settings } from './job.js';
import { plainReplacer } from './replace/plain.js';
import type { PlainReplacer } from './replace/plain.js';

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
    private readonly job: Settings,
    edit: ReplaceEdit,
  ) {
    this.files = new PlainFiles(job.stateFolder, job.mode === 'in-place');
    this.replace = plainReplacer(edit);
  }

  /** Nothing for a job whose options need a file buffer for every file. */
  static of(job: Settings): Shortcut | undefined {
    const { edit, encoding, toEncoding, lineEnding, editorConfig, timeoutMs } = job;
    if (edit.kind !== 'replace' || edit.looksForCr || editorConfig) return undefined;
    const isPlain = [encoding, toEncoding, lineEnding, timeoutMs].every((each) => each === undefined);
    return isPlain ? orNothing(() => new Shortcut(job, edit)) : undefined;
  }

  /** True only if the job has nothing to do or to say about a file that is alone in the sense of `Input`. */
  leavesAlone(path: string): boolean {
    const bytes = orNothing(() => this.files.peek(path));
    return bytes !== undefined && this.newBytesFor(bytes) === bytes;
  }

  edit(input: Input): Rewrite | undefined {
    const file = input.size === undefined ? undefined : orNothing(() => this.files.read(input));
    const bytes = file && this.newBytesFor(file.bytes);
    return file && bytes && { file, bytes };
  }

  stage(input: Input, { file, bytes }: Rewrite): StagedSave | undefined {
    return orNothing(() => this.files.stage(input, file, bytes, this.job.tag));
  }

  private newBytesFor(bytes: Buffer): Buffer | undefined {
    return bytes.includes(ESC) ? undefined : orNothing(() => this.replace(bytes));
  }
}
