import type { Position } from '../../buffer/index.js';
import type { LineEnding } from '../../storage/encoding/format.js';
import type { Session } from './session.js';
import { PrivateStore } from '../../storage/store/byte-store.js';

/** What is known about a buffer's file. */
export interface FileInfo {
  /** Its absolute path; nothing for a buffer on bytes that has not been saved. */
  readonly path: string | undefined;
  /** Its bytes when it was last loaded or saved. */
  readonly size: number;
  /** The encoding that a save writes, in small letters, such as `'utf-8'`. */
  readonly encoding: string;
  /** Whether it starts with a byte-order mark. */
  readonly bom: boolean;
  /** The ending that new lines get. */
  readonly lineEnding: LineEnding;
  /** Whether the encoding is a guess: neither stated, nor marked, nor declared, nor shown by valid UTF-8. */
  readonly guessed: boolean;
  /** The other encodings that the file may well be in, likeliest first. Empty unless `guessed` is true. */
  readonly otherEncodings: string[];
  /** Whether it has a zero character near its start, as few text files do. */
  readonly binary: boolean;
  /** Whether it is read on demand. */
  readonly lazy: boolean;
  /** Whether edits are refused. */
  readonly readOnly: boolean;
  /** Whether `Close` has been called. */
  readonly closed: boolean;
  /** Its journal, while one is on disk. */
  readonly journal: string | undefined;
  /** Whether unsaved work was replayed from a journal on opening. */
  readonly recovered: boolean;
  /** Where the last recovered change ended, for showing it to the user. The position itself starts at [0, 0]. */
  readonly recoveredAt: Position | undefined;
  /** The bytes at that journal's end that were damaged or unfinished. */
  readonly lostBytes: number;
  /** Where a journal that did not fit, or a copy of a damaged one, is kept. */
  readonly setAside: string | undefined;
  /** What the user should be told about the opening, in sentences. */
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
