// The quick way through `vipbuf replace`, for the usual file: valid UTF-8, and open nowhere.
// It reports nothing. Whatever could call for a notice or an error is left to the ordinary way, in a file buffer.
import { DEFAULT_LAZY_ABOVE, LARGEST_PLAIN_FILE, PlainFiles } from '../entries/command-support.js';
import type { PlainFile } from '../entries/command-support.js';
import type { StagedSave } from '../index.js';
import type { Input, ReplaceEdit, Settings } from './job.js';
import { byteReplacer, needleOf, plainReplacer } from './replace/plain.js';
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

/** Each block with its new bytes. It throws at one that needs a file buffer. */
function* edited(blocks: Iterable<Buffer>, replace: PlainReplacer): Generator<[old: Buffer, bytes: Buffer]> {
  let size = 0;
  for (const old of blocks) {
    // Only the start of a big file is searched for ISO 2022.
    const bytes = size < DEFAULT_LAZY_ABOVE && old.includes(ESC) ? undefined : replace(old);
    if (!bytes) throw new Error('The file needs a buffer.');
    size += old.length;
    yield [old, bytes];
  }
}

function* newBytesOf(blocks: Iterable<[old: Buffer, bytes: Buffer]>): Generator<Buffer> {
  for (const [, bytes] of blocks) yield bytes;
}

export class Shortcut {
  /** The bytes that every match has, if they are known. */
  readonly needle: Buffer | undefined;
  private readonly files: PlainFiles;
  private readonly replace: PlainReplacer;
  private readonly replaceInBlock: PlainReplacer | undefined;

  private constructor(
    private readonly job: Settings,
    edit: ReplaceEdit,
  ) {
    this.files = new PlainFiles(job.stateFolder, job.mode === 'in-place');
    this.needle = needleOf(edit);
    this.replace = plainReplacer(edit);
    this.replaceInBlock = byteReplacer(edit);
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

  mayBeLocked(path: string): boolean {
    return orNothing(() => this.files.mayBeLocked(path)) ?? true;
  }

  edit(input: Input): Rewrite | undefined {
    const isSmall = input.size !== undefined && input.size <= LARGEST_PLAIN_FILE;
    const file = isSmall ? orNothing(() => this.files.read(input)) : undefined;
    const bytes = file && this.newBytesFor(file.bytes);
    return file && bytes && { file, bytes };
  }

  stage(input: Input, { file, bytes }: Rewrite): StagedSave | undefined {
    return orNothing(() => this.files.stage(input, file.status, [bytes], this.job.tag));
  }

  /** Stages a big file as it reads it. `whileWriting` runs the part that makes a temporary file. */
  stageBig(input: Input, whileWriting: <T>(work: () => T) => T): StagedSave | 'unchanged' | undefined {
    const { files, replaceInBlock } = this;
    if (!replaceInBlock || (input.size ?? 0) <= LARGEST_PLAIN_FILE) return undefined;
    return orNothing(() =>
      files.inBlocks(input, (blocks, status) => {
        for (const [old, bytes] of edited(blocks(), replaceInBlock)) {
          if (bytes === old) continue;
          // The scanner has one place for blocks, so the first reading must not go on after this one.
          const parts = newBytesOf(edited(blocks(), replaceInBlock));
          return whileWriting(() => files.stage(input, status, parts, this.job.tag));
        }
        return 'unchanged';
      }),
    );
  }

  private newBytesFor(bytes: Buffer): Buffer | undefined {
    return bytes.includes(ESC) ? undefined : orNothing(() => this.replace(bytes));
  }
}
