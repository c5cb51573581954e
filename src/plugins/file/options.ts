import { check, VipbufError } from '../../buffer/index.js';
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
  /** The file's encoding, such as `'utf-8'`, `'utf-16le'` or `'windows-1252'`. By default it is detected. */
  readonly encoding?: string;
  /** The line ending for new lines. The default is the file's usual ending. Existing lines keep their own. */
  readonly lineEnding?: LineEnding;
  /**
   * The size in bytes above which a file is lazy, which means that it is read on demand. A smaller file is
   * read whole. The default is 16 MiB.
   */
  readonly lazyAbove?: number;
  /**
   * How many characters big edits may keep in memory. The rest goes to a temporary file. The default is 8 Mi
   * (8,388,608).
   */
  readonly spillAbove?: number;
  /** The folder for the temporary file that holds big edits. The default is the system's temporary folder. */
  readonly spillFolder?: FilePath;
  /**
   * How many bytes are decoded at a time. The default is 32 KiB, or 60 KiB for a file above 256 MiB. Tests
   * can set it as low as 1.
   */
  readonly chunkSize?: number;
}

/** How a file is opened. */
export interface FileOptions extends StorageOptions {
  /**
   * Opens the file for reading only. Edits are refused. The file is not locked, and nothing is written to
   * disk.
   */
  readonly readOnly?: boolean;
  /** `false` turns crash recovery off. The file is then locked only while it is being saved. */
  readonly journal?: boolean;
  /** Creates the file and its folders if they are missing. */
  readonly create?: boolean;
  /** Turns on autosave. The file is saved in the background this many milliseconds after an edit. */
  readonly autosave?: number;
  /**
   * Shows the text with the unsaved work from the journal, without changing the journal. Use it with
   * `readOnly`.
   */
  readonly previewRecovery?: boolean;
  /**
   * The folder for the journal and the lock, which are otherwise kept beside the file. Pass `true` for the
   * platform's usual state folder.
   */
  readonly stateFolder?: boolean | FilePath;
  /** Takes the file's lock from any other writer. Use it when that writer is gone but still counts as alive. */
  readonly takeOver?: boolean;
  /**
   * Recovers a lazy file's unsaved work even though the file's modification time has changed. The file's size
   * and sampled bytes must still match the journal.
   */
  readonly force?: boolean;
  /**
   * Keeps the undo history after the file is closed. The next open with this option restores it. The history
   * is stored in the state folder, and contains deleted text.
   */
  readonly undoFile?: boolean;
  /**
   * The size limit, in bytes, for the steps of the stored undo history. Above it, the oldest steps are
   * dropped. The default is 64 MiB.
   */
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
  if (previewRecovery && !readOnly)
    throw new VipbufError(
      'INVALID_ARGUMENT',
      'previewRecovery works only on a read-only buffer. Also pass readOnly: true.',
    );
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
