import { check } from '../../buffer/index.js';
import { checkLineEnding, codecFor } from '../../storage/encoding/format.js';
import type { LineEnding } from '../../storage/encoding/format.js';
import { checkPath } from '../../storage/paths.js';
import type { FilePath } from '../../storage/paths.js';
import { checkStateFolder } from '../../storage/state-folder.js';
import { DEFAULT_LAZY_ABOVE, MAX_WHOLE_SIZE } from '../../storage/store/load.js';
import { MAX_CHUNK_SIZE } from '../../storage/store/source.js';
import { DEFAULT_SPILL_ABOVE } from '../../storage/store/spill.js';

/** How bytes are read as text, and where the text of big edits goes. */
export interface StorageOptions {
  /** The encoding, such as `'utf-8'`, `'utf-16le'` or `'windows-1252'`. By default it is detected. */
  readonly encoding?: string;
  /** The ending of new lines; by default the file's usual one. Old lines keep theirs. */
  readonly lineEnding?: LineEnding;
  /** A file of more bytes than this, 16 MiB by default, is read on demand. A smaller one is read whole. */
  readonly lazyAbove?: number;
  /** The characters that big edits may keep in memory, 8 Mi by default. The rest goes to a temporary file. */
  readonly spillAbove?: number;
  /** The folder of that file; by default the system's temporary one. */
  readonly spillFolder?: FilePath;
  /** The bytes that are decoded at a time, 32 KiB by default and 60 KiB above 256 MiB. Tests shrink it, down to 1. */
  readonly chunkSize?: number;
}

/** How a file is opened. */
export interface FileOptions extends StorageOptions {
  /** Refuses edits. The file is not locked, and nothing on disk is written. */
  readonly readOnly?: boolean;
  /** `false` turns crash recovery off. The file is then locked only while it is being saved. */
  readonly journal?: boolean;
  /** Creates the file and its folders if they are missing. */
  readonly create?: boolean;
  /** Saves in the background this many milliseconds after an edit. */
  readonly autosave?: number;
  /** With `readOnly`, shows the text with the journal's unsaved work, and leaves the journal as it is. */
  readonly previewRecovery?: boolean;
  /** Keeps the journal and the lock in this folder, not beside the file. `true` is the platform's usual place. */
  readonly stateFolder?: boolean | FilePath;
  /** Takes the file's lock from any other writer. Use it when that writer is gone but still counts as alive. */
  readonly takeOver?: boolean;
  /** Replays the journal of a lazy file that has a new modification time, if its size and samples still match. */
  readonly force?: boolean;
  /** Keeps the undo history in the state folder, for the next such open. It holds deleted text. */
  readonly undoFile?: boolean;
  /** The most bytes that the steps of that history take, 64 MiB by default. The oldest are dropped. */
  readonly undoFileLimit?: number;
}

export const DEFAULT_UNDO_FILE_LIMIT: number = 64 * 1024 * 1024;
const MIN_UNDO_FILE_LIMIT = 4096;
/** One step is one line of JSON, which must fit in a string. */
export const MAX_UNDO_FILE_LIMIT: number = 256 * 1024 * 1024;

/** Where the undo history is kept, and how big it may get. */
export interface UndoSettings {
  readonly folder: string;
  readonly limit: number;
}

type Defaulted =
  'readOnly' | 'journal' | 'create' | 'lazyAbove' | 'spillAbove' | 'previewRecovery' | 'takeOver' | 'force';

export interface Settings extends Omit<FileOptions, Defaulted>, Required<Pick<FileOptions, Defaulted>> {
  readonly spillFolder?: string;
  readonly stateFolder?: string;
  /** Whether the journal is written only when that is asked for. */
  readonly manualFlush?: boolean;
  readonly undo?: UndoSettings;
}

export function settingsOf(options: FileOptions): Settings {
  const { encoding, lineEnding, spillFolder, autosave, chunkSize } = options;
  const flag = (name: keyof FileOptions, usual: boolean): boolean =>
    check.boolean(options[name] ?? usual, name);
  const size = (name: keyof FileOptions, usual: number): number =>
    options[name] === Infinity ? Infinity : check.index(options[name] ?? usual, name);
  if (encoding !== undefined) codecFor(encoding);
  if (lineEnding !== undefined) checkLineEnding(lineEnding);
  if (autosave !== undefined) check.count(autosave, 'autosave', 1);
  if (chunkSize !== undefined) check.count(chunkSize, 'chunkSize', 1, MAX_CHUNK_SIZE);
  const readOnly = flag('readOnly', false);
  const previewRecovery = flag('previewRecovery', false);
  if (previewRecovery && !readOnly) check.fail('readOnly', 'true with previewRecovery', options.readOnly);
  const stateFolder = checkStateFolder(options.stateFolder);
  const { undoFileLimit = DEFAULT_UNDO_FILE_LIMIT } = options;
  const limit = check.count(undoFileLimit, 'undoFileLimit', MIN_UNDO_FILE_LIMIT, MAX_UNDO_FILE_LIMIT);
  return {
    undo: flag('undoFile', false)
      ? { folder: stateFolder ?? (checkStateFolder(true) as string), limit }
      : undefined,
    encoding,
    lineEnding,
    spillFolder:
      spillFolder === undefined || spillFolder === '' ? spillFolder : checkPath(spillFolder, 'spillFolder'),
    stateFolder,
    takeOver: flag('takeOver', false) && !readOnly,
    force: flag('force', false),
    autosave,
    readOnly,
    previewRecovery,
    journal: flag('journal', true) && !readOnly,
    create: flag('create', false) && !readOnly,
    lazyAbove: Math.min(size('lazyAbove', DEFAULT_LAZY_ABOVE), MAX_WHOLE_SIZE),
    spillAbove: size('spillAbove', DEFAULT_SPILL_ABOVE),
    chunkSize,
  };
}
