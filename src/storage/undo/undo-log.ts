import { dirname } from 'node:path';
import { expect } from '../../buffer/history/stored/index.js';
import type { BatchSource } from '../../buffer/history/stored/index.js';
import type { Snapshot } from '../../buffer/index.js';
import { isTrusted } from '../access.js';
import type { LineEnding } from '../encoding/format.js';
import { attempt, io, patiently, readAt, remove, syncFolderOf, withFile, writeAt } from '../io.js';
import { isEnding } from '../journal/records.js';
import type { Mark } from '../journal/records.js';
import { createStateFolder, standInFor } from '../state-folder.js';
import { BackwardReader, Draft, ENDING_SIZE, endingOf, VERSION, versionIn } from './lines.js';
import type { Line } from './lines.js';
import { checkState } from './state.js';
import type { Copy, State } from './state.js';
import { decodeParts, decodeText } from './texts.js';
import type { Endings } from './texts.js';

/** Opening checks at least this many bytes at the end, so that damage to a short history is told at once. */
const CHECKED_ON_OPENING = 24 * 1024;

export const undoPathOf = (file: string, folder: string): string => `${standInFor(file, folder)}_undo.log`;

const draftPathOf = (path: string): string => `${path}.new`;
const asidePathOf = (path: string): string => `${path}.aside`;

/** Keeps a history that cannot be used, in place of the last such one. Returns its new path. */
export function setUndoLogAside(path: string): string {
  patiently(() => io.rename(path, asidePathOf(path)));
  return asidePathOf(path);
}

export function eraseUndoLog(path: string): void {
  for (const each of [draftPathOf(path), asidePathOf(path), path]) remove(each);
  syncFolderOf(path);
}

/** The last state of an undo file that can be relied on. */
export interface Found {
  readonly log: UndoLog;
  readonly state: State;
  /** Whether something after it, or shortly before it, is damaged or unfinished. */
  readonly damage: 'after' | 'before' | undefined;
}

/** An undo file on disk. What lies past `mark` does not count, and is cut off by the next write. */
export class UndoLog {
  private constructor(
    readonly path: string,
    public mark: Mark,
    /** The most bytes that it can have unless another writer has added some. */
    private reach: number,
    public isSynced: boolean,
  ) {}

  /** Reads the end of the history of `file`, if it has one. Throws `Malformed` if none of it can be used. */
  static find(path: string, file: string): Found | undefined {
    const status = io.lstat(path);
    if (!status) return undefined;
    expect(status.isFile() && isTrusted(status.uid, file), 'it is not a file of this user');
    const version = withFile(path, 'read', (fd) => versionIn(readAt(fd, Buffer.allocUnsafe(32), 0)));
    expect(version !== undefined, 'its start is damaged');
    expect(version === VERSION, `it has the format ${version}, and this version of vipbuf reads ${VERSION}`);
    const reader = new BackwardReader(path, status.size);
    let last: { state: Line; mark: Mark; isSynced: boolean } | undefined;
    let [later, isSynced, isDamagedBefore]: [Line | undefined, boolean, boolean] = [undefined, false, false];
    for (let line = reader.previous(); line; later = line, line = reader.previous()) {
      // A power cut may leave a hole in what was not synced. An earlier state then has all its steps.
      if (!line.isIntact && !isSynced) last = undefined;
      isDamagedBefore = !line.isIntact && last !== undefined;
      isSynced ||= line.is('synced');
      if (!last && line.is('state'))
        last = { state: line, mark: (later?.is('synced') ? later : line).mark, isSynced };
      if (last && isSynced && (isDamagedBefore || status.size - line.start >= CHECKED_ON_OPENING)) break;
    }
    expect(last, 'it is damaged');
    const log = new UndoLog(path, last.mark, status.size, last.isSynced && last.mark.end === status.size);
    const damage = isDamagedBefore ? 'before' : last.mark.end < status.size ? 'after' : undefined;
    return { log, state: stateIn(last.state), damage };
  }

  /** Writes a whole file, under another name first. It is synced if it takes the place of another. */
  static create(path: string, draft: Draft, sync: boolean): UndoLog {
    createStateFolder(dirname(path));
    const log = new UndoLog(path, draft.start, 0, false);
    const temporary = draftPathOf(path);
    sync ||= io.lstat(path) !== undefined;
    remove(temporary);
    try {
      withFile(temporary, 'create', (fd) => log.write(fd, draft, sync));
      patiently(() => io.rename(temporary, path));
    } catch (error) {
      attempt(() => remove(temporary));
      throw error;
    }
    if (sync) attempt(() => syncFolderOf(path));
    return log;
  }

  /** Says false, and writes nothing, if the file was deleted, replaced or added to by somebody else. */
  append(draft: Draft, sync: boolean): boolean {
    if (!io.lstat(this.path)?.isFile()) return false;
    return withFile(this.path, 'update', (fd) => {
      const { end, checksum } = this.mark;
      const { size } = io.fstat(fd);
      const ending = readAt(fd, Buffer.allocUnsafe(ENDING_SIZE), end - ENDING_SIZE).toString('latin1');
      if (size > this.reach || ending !== endingOf(checksum)) return false;
      if (size > end) io.truncate(fd, end);
      this.write(fd, draft, sync);
      return true;
    });
  }

  /** The file as it was at an earlier state. */
  backAt(mark: Mark): Found {
    const line = new BackwardReader(
      this.path,
      Math.min(mark.end, this.mark.end),
      mark.checksum,
    ).previousIntact();
    expect(line?.is('state'), 'an earlier state is missing');
    const log = new UndoLog(this.path, (line as Line).mark, this.reach, false);
    return { log, state: stateIn(line as Line), damage: undefined };
  }

  /** The steps that are stored so far, last first, for a buffer whose usual line ending `wanted` gives. */
  steps(state: State, wanted: () => LineEnding): BatchSource['previous'] {
    const reader = new BackwardReader(this.path, this.mark.end, this.mark.checksum);
    return () => {
      for (let line = reader.previousIntact(); line; line = reader.previousIntact()) {
        if (!line.is('steps')) continue;
        const record = line.parse();
        const endings = endingsOf(line, record.lineEnding, state, wanted());
        return [record, (stored) => decodeText(stored, endings)];
      }
      return undefined;
    };
  }

  readCopy({ start, mark }: Copy, state: State, wanted: LineEnding): Snapshot {
    const reader = new BackwardReader(this.path, Math.min(mark.end, this.mark.end), mark.checksum);
    const parts: unknown[] = [];
    for (;;) {
      const line = reader.previousIntact();
      expect(line && line.is('copy') && line.start >= start, 'its copy of the text is missing');
      const record = line.parse();
      parts.push(record.copy);
      if (line.start === start)
        return decodeParts(parts.reverse(), endingsOf(line, record.lineEnding, state, wanted));
    }
  }

  private write(fd: number, draft: Draft, sync: boolean): void {
    const note = new Draft(draft.mark);
    if (sync) note.add({ synced: true });
    this.reach = note.mark.end;
    writeAt(fd, Buffer.concat(draft.parts), draft.start.end);
    if (sync) {
      io.sync(fd);
      writeAt(fd, Buffer.concat(note.parts), note.start.end);
    }
    this.mark = note.mark;
    this.isSynced = sync;
  }
}

/** A state cannot hold its own mark, so a saved revision that has none gets it here. */
function stateIn(line: Line): State {
  const state = checkState(line.parse().state);
  const [saved, saving] = [state.saved, state.saving].map((each) =>
    each?.epoch === state.epoch ? { mark: line.mark, ...each } : each,
  );
  return { ...state, saved, saving };
}

function endingsOf({ start }: Line, stored: unknown, { uniform }: State, wanted: LineEnding): Endings {
  expect(isEnding(stored), 'a line ending is missing');
  return uniform && start < uniform.before
    ? { stored: uniform.lineEnding, isUniform: true, wanted }
    : { stored: stored as LineEnding, isUniform: false, wanted };
}
