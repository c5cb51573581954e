import type { Position } from '../../buffer/index.js';
import type { LineEnding } from '../../storage/encoding/format.js';
import type { Session } from './session.js';
import { PrivateStore } from '../../storage/store/byte-store.js';

/** What is known about a buffer's file. */
export interface FileInfo {
  /** The absolute path. It is `undefined` for a buffer from `openBytes` that has not been saved. */
  readonly path: string | undefined;
  /** The size in bytes when the file was last loaded or saved. */
  readonly size: number;
  /** The encoding that a save writes, in lower case, such as `'utf-8'`. */
  readonly encoding: string;
  /** Whether it starts with a byte-order mark. */
  readonly bom: boolean;
  /** The ending that new lines get. */
  readonly lineEnding: LineEnding;
  /**
   * Whether the encoding is a guess. It is not if you passed it, if a byte-order mark or a declaration names
   * it, or if the file is valid UTF-8.
   */
  readonly guessed: boolean;
  /** The other encodings that the file may well be in, likeliest first. Empty unless `guessed` is true. */
  readonly otherEncodings: string[];
  /** Whether the file seems to be binary, because it has a zero character near its start. */
  readonly binary: boolean;
  /** Whether it is read on demand. */
  readonly lazy: boolean;
  /** Whether edits are refused. */
  readonly readOnly: boolean;
  /** Whether `Close` has been called. */
  readonly closed: boolean;
  /** The path of the journal, while there is one on disk. */
  readonly journal: string | undefined;
  /** Whether unsaved work was replayed from a journal on opening. */
  readonly recovered: boolean;
  /**
   * Where the last recovered change ended. Use it to show the user the recovered work. The cursor itself
   * starts at [0, 0].
   */
  readonly recoveredAt: Position | undefined;
  /** How many bytes at the end of the recovered journal were damaged or unfinished. */
  readonly lostBytes: number;
  /**
   * The path of a journal that was set aside because it did not match the file, or of the copy of a damaged
   * journal.
   */
  readonly setAside: string | undefined;
  /** Problems that were met while opening the file, as sentences to show to the user. */
  readonly warnings: string[];
}

export function infoOf(session: Session): FileInfo {
  const { home, loaded, report, closed, recovered } = session;
  const { encoding, bom, lineEnding } = session.format;
  const guessed = loaded.guessed && !session.stated;
  return {
    path: home?.path,
    size: home?.base.identity.stamp.size ?? loaded.source.size,
    encoding,
    bom,
    lineEnding,
    guessed,
    otherEncodings: guessed ? [...loaded.otherEncodings] : [],
    binary: loaded.binary,
    lazy: loaded.source.store instanceof PrivateStore,
    readOnly: session.buffer.IsReadOnly(),
    closed,
    journal: home?.journal?.path,
    recovered,
    recoveredAt: session.recoveredAt && [...session.recoveredAt],
    lostBytes: report.lostBytes,
    setAside: report.setAside,
    warnings: [...report.warnings],
  };
}
