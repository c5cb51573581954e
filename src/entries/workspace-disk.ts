// Gives a workspace the file system and the file plugin, of which it knows nothing itself.
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { VipbufError } from '../buffer/index.js';
import type { TextBuffer } from '../buffer/index.js';
import { moveWithFile } from '../plugins/file/move.js';
import { saveTogether } from '../plugins/file/save/together.js';
import { Session } from '../plugins/file/session.js';
import { isInTrash } from '../plugins/workspace/names.js';
import type { Disk } from '../plugins/workspace/types.js';
import { inodeOf } from '../storage/inode.js';
import { attempt, close, explain, failedWith, io, onDemand, syncFolderOf } from '../storage/io.js';
import type { Status } from '../storage/io.js';
import { findJournals } from '../storage/journal/names.js';
import { inFolders, moveEntry, pruneFolders, refuseIfAnyLocked, Trash } from '../storage/move.js';
import { ownFiles } from '../storage/own-file.js';
import { checkPath, realPathOf } from '../storage/paths.js';
import { isUnsettled } from '../storage/save/settle.js';
import { openFile } from './open-file.js';
import type { FileBuffer } from './open-file.js';

function sessionOf(buffer: TextBuffer): Session | undefined {
  const own = ownFiles.get(buffer);
  return own instanceof Session ? own : undefined;
}

function statusOf(path: string): Status | undefined {
  try {
    return io.lstat(path);
  } catch (cause) {
    if (failedWith(cause, 'ENOTDIR')) return undefined;
    throw explain(cause, 'OPEN_FAILED', `Cannot look at ${path}`);
  }
}

export class WorkspaceDisk implements Disk {
  private readonly trash: Trash = new Trash();

  constructor(
    private readonly stateFolder: string | undefined,
    private readonly readOnly: boolean,
  ) {}

  resolve(name: string, base: string | undefined, lastLink: 'follow' | 'keep' | 'spell'): string | undefined {
    if (/^(?!file:\/)[a-z][a-z\d+.-]+:/i.test(name)) return undefined;
    const given = checkPath(name, 'The name');
    if (!isAbsolute(given) && base !== undefined && !this.isPath(base)) return undefined;
    // Joining would drop "link/..", which the system reads as the parent of the link's target.
    const path = isAbsolute(given) ? given : (base ?? process.cwd()) + sep + given;
    try {
      if (lastLink === 'follow') return realPathOf(path);
      const entry = join(realPathOf(dirname(path)), basename(path));
      return lastLink === 'spell' || io.lstat(entry)?.isSymbolicLink() ? entry : realPathOf(entry);
    } catch (cause) {
      throw explain(cause, 'OPEN_FAILED', `Cannot find ${name}`);
    }
  }

  isPath(place: string): boolean {
    return isAbsolute(place);
  }

  uriOf(path: string): string {
    return onDemand.url().pathToFileURL(path).href;
  }

  identify(path: string): string | undefined {
    const status = attempt(() => io.lstat(path));
    // Some network drives give every file the number 0.
    return status?.ino ? `${status.dev} ${inodeOf(status)}` : undefined;
  }

  look(place: string): ReturnType<Disk['look']> {
    const path = isInTrash(place) ? this.trash.find(place.slice(1)) : place;
    const status = path !== undefined && this.isPath(path) ? statusOf(path) : undefined;
    const isFolder = status?.isDirectory() ?? false;
    const isEmpty = isFolder ? attempt(() => io.list(path as string))?.length === 0 : status?.size === 0;
    return status && { isFolder, isEmpty };
  }

  open(path: string, options: object): TextBuffer {
    return openFile(path, options);
  }

  pathOf(buffer: TextBuffer): string | undefined {
    return sessionOf(buffer)?.realPath;
  }

  isClosed(buffer: TextBuffer): boolean {
    return sessionOf(buffer)?.closed ?? false;
  }

  hasChanged(buffer: TextBuffer): boolean {
    return sessionOf(buffer)?.checkFile() === 'changed';
  }

  watch(buffer: TextBuffer, listener: () => void): () => void {
    const listeners = sessionOf(buffer)?.onRebase.add(listener);
    return () => listeners?.delete(listener);
  }

  create(path: string, isFolder: boolean): string | undefined {
    return this.changing(`create ${path}`, () =>
      inFolders(path, () => {
        if (isFolder) io.mkdir(path);
        else close(io.open(path, 'create', 0o666));
        attempt(() => syncFolderOf(path));
      }),
    );
  }

  move(from: string, to: string, buffers: readonly TextBuffer[]): string | undefined {
    const what = isInTrash(to)
      ? `delete ${from}`
      : isInTrash(from)
        ? `restore ${to}`
        : `rename ${from} to ${to}`;
    return this.changing(what, () => {
      if (!isInTrash(to) && !this.isPath(to)) throw new Error('that is not the name of a file');
      const [source, target] = [from, to].map((each) =>
        isInTrash(each) ? this.trash.pathOf(each.slice(1)) : each,
      );
      const guest = buffers.length === 0 && !isInTrash(from) ? this.openIfUnfinished(from, to) : undefined;
      const sessions = [...buffers, ...(guest ? [guest] : [])].flatMap((buffer) => sessionOf(buffer) ?? []);
      const ends = { from: isInTrash(from) ? undefined : from, to: isInTrash(to) ? undefined : to };
      try {
        return inFolders(target, () =>
          moveWithFile(sessions, ends, () => {
            for (const path of [ends.from, ends.to]) if (path) refuseIfAnyLocked(path, this.stateFolder);
            moveEntry(source, target);
          }),
        );
      } finally {
        attempt(() => guest?.Close());
      }
    });
  }

  prune(path: string, top: string): void {
    pruneFolders(path, top);
  }

  save(buffers: readonly TextBuffer[], force: boolean): string[] {
    const sessions = buffers.flatMap((buffer) => sessionOf(buffer) ?? []);
    const edited = sessions.filter(({ home, buffer }) => home && buffer.IsBufferMarkedAsEdited());
    return saveTogether(edited, force);
  }

  close(buffer: TextBuffer, discard: boolean): void {
    if (sessionOf(buffer)) (buffer as FileBuffer).Close({ discard });
  }

  emptyTrash(): void {
    this.trash.empty();
  }

  /** A file that is not open may have a journal, which must go with it, or an interrupted save to put right. */
  private openIfUnfinished(path: string, to: string): FileBuffer | undefined {
    const { stateFolder } = this;
    if (!io.lstat(path)?.isFile()) return undefined;
    const hasWork = isUnsettled(path) || (!isInTrash(to) && findJournals({ path, stateFolder }).length > 0);
    return hasWork ? openFile(path, { stateFolder, journal: !isInTrash(to) }) : undefined;
  }

  private changing<T>(what: string, work: () => T): T {
    if (this.readOnly)
      throw new VipbufError(
        'READ_ONLY',
        `Cannot ${what}: the workspace is read-only. Create it without readOnly.`,
      );
    try {
      return work();
    } catch (cause) {
      throw explain(cause, 'SAVE_FAILED', `Cannot ${what}`);
    }
  }
}
