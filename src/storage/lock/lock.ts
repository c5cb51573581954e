// One writer to a file. A writer makes its own lock files first and then looks for those of writers
// with other settings, so of two that start together at least one sees the other.
import { dirname, join } from 'node:path';
import { isByWriterOf } from '../access.js';
import { inodeOf, sameFile } from '../inode.js';
import { attempt, failedWith, io, onDemand, randomTag } from '../io.js';
import type { Status } from '../io.js';
import { keyOf, sidecarOf, surelyLacks } from '../paths.js';
import { createStateFolder, otherStemsOf, ownStemOf } from '../state-folder.js';
import type { Site } from '../state-folder.js';
import { abandoned, giveUp, hasToken, inspect, occupied, take } from './lock-file.js';
import type { Found } from './lock-file.js';
import { whoAmI } from './owner.js';

const held = new Set<Lock>();
let releasesAtExit = false;

/** A place where a lock of the file may lie. */
interface Place {
  readonly path: string;
  /** Whether a lock there is meant for this file. */
  applies(found: Found): boolean;
}

const placeFor = (stem: string): Place => ({ path: sidecarOf(stem, 'claim'), applies: () => true });
const inTemporaryFolder = (key: string): string => join(onDemand.os().tmpdir(), `vipbuf-${key}.claim`);

/** Hard links share no folder, so a file that has several is also locked by its inode. */
function inodePlaceOf(file: Status): Place {
  const path = inTemporaryFolder(`${file.dev}-${inodeOf(file)}`);
  return { path, applies: ({ note }) => note !== undefined && leadsTo(note.path, file) };
}

/** Nobody else can find a lock in a state folder, so its owner also puts one where all can. */
function publicPlaceOf(file: string): Place {
  const path = inTemporaryFolder(keyOf(file));
  return { path, applies: ({ status }) => isByWriterOf(status, path, file) };
}

/** Up to this size of the temporary folder itself, which is a few hundred names, listing it is quick. */
const SMALL_FOLDER = 16 * 1024;
/** After this many listings, loading node:crypto would have been cheaper. */
let listingsLeft = 16;

/** A public lock's name is a hash, and loading node:crypto takes as long as all the rest of opening a file. */
function mayBePublicLocks(): boolean {
  return (
    listingsLeft-- <= 0 || !surelyLacks(onDemand.os().tmpdir(), /^vipbuf-[0-9a-f]+\.claim$/, SMALL_FOLDER)
  );
}

function leadsTo(path: string, file: Status): boolean {
  const status = attempt(() => io.lstat(path));
  return status !== undefined && sameFile(status, file);
}

/** The file, if it has other names. */
function linkedFile(path: string): Status | undefined {
  const file = io.lstat(path);
  return file?.isFile() && file.nlink > 1 ? file : undefined;
}

/** The locks of other names of a file, which may have been taken before it had several. */
function placesOfOtherNames({ path, stateFolder }: Site, file: Status): Place[] {
  for (const other of held) {
    if (other.site.path !== path && leadsTo(other.site.path, file)) throw occupied(path, whoAmI(), '');
  }
  const applies = ({ note }: Found): boolean =>
    note !== undefined && note.path !== path && leadsTo(note.path, file);
  return [dirname(path), ...(stateFolder === undefined ? [] : [stateFolder])].flatMap((folder) =>
    (attempt(() => io.list(folder)) ?? [])
      .filter((name) => name.endsWith('.vipbuf-claim'))
      .map((name) => ({ path: join(folder, name), applies })),
  );
}

function placesOfOthers(site: Site, linked: Status | undefined): Place[] {
  const places = otherStemsOf(site).map(placeFor);
  if (mayBePublicLocks()) places.push(publicPlaceOf(site.path));
  return linked ? [...places, inodePlaceOf(linked), ...placesOfOtherNames(site, linked)] : places;
}

/** The live lock at a place. One that is out of this user's reach counts as none. */
function liveLockAt(place: Place): Found | undefined {
  try {
    const found = inspect(place.path);
    return found?.live && place.applies(found) ? found : undefined;
  } catch (error) {
    if (failedWith(error, 'EACCES', 'EPERM', 'ENOTDIR')) return undefined;
    throw error;
  }
}

export function cannotWriteThere(error: unknown): boolean {
  return failedWith(error, 'EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'EDQUOT', 'ENOENT');
}

/** The right to write a file, its journal and its temporary files. */
export class Lock {
  private readonly token: string = randomTag();
  /** Each lock file, with its status when it was last known to be this lock's. */
  private readonly files: Map<string, string | undefined> = new Map();

  /** With `takeOver`, it removes the lock of any other owner. */
  constructor(
    readonly site: Site,
    private readonly takeOver: boolean = false,
  ) {
    if (!releasesAtExit) process.once('exit', () => held.forEach((lock) => lock.release()));
    releasesAtExit = true;
    try {
      const linked = linkedFile(site.path);
      if (site.stateFolder !== undefined) createStateFolder(site.stateFolder);
      this.add(placeFor(ownStemOf(site)));
      if (site.stateFolder !== undefined) this.addIfPossible(publicPlaceOf(site.path));
      if (linked) this.addIfPossible(inodePlaceOf(linked));
      for (const place of placesOfOthers(site, linked)) this.checkFree(place);
    } catch (error) {
      abandoned.add(this.token);
      this.release();
      throw error;
    }
    held.add(this);
  }

  /** False once it has been released, deleted or taken over. While its files look the same, none is read. */
  isHeld(): boolean {
    for (const [path, known] of this.files) {
      const now = looksOf(path);
      if (now === known) continue;
      if (!hasToken(path, this.token)) return false;
      this.files.set(path, now);
    }
    return this.files.size > 0;
  }

  release(): void {
    held.delete(this);
    for (const path of this.files.keys()) giveUp(path, this.token);
    this.files.clear();
  }

  private add({ path, applies }: Place): void {
    const yieldsTo = (found: Found): boolean => !this.takeOver && applies(found);
    take(path, { path: this.site.path, token: this.token, yieldsTo });
    this.files.set(
      path,
      attempt(() => looksOf(path)),
    );
  }

  private addIfPossible(place: Place): void {
    try {
      this.add(place);
    } catch (error) {
      if (!cannotWriteThere(error)) throw error;
      abandoned.delete(this.token);
    }
  }

  private checkFree(place: Place): void {
    if (this.files.has(place.path)) return;
    const found = liveLockAt(place);
    if (found && !this.takeOver) throw occupied(this.site.path, found.note, place.path);
    if (found) attempt(() => io.unlink(place.path));
    else this.removeIfDead(place);
  }

  /** Taking the place and giving it up clears a dead lock without a race. */
  private removeIfDead({ path }: Place): void {
    attempt(() => {
      if (!io.lstat(path)) return;
      const token = randomTag();
      take(path, { path: this.site.path, token, yieldsTo: () => true });
      giveUp(path, token);
    });
  }
}

function looksOf(path: string): string {
  const status = io.lstat(path);
  return status ? [inodeOf(status), status.size, status.ctimeMs].join() : 'gone';
}

/** Throws `OCCUPIED` if a writer has the file. It creates nothing. */
export function refuseIfLocked(site: Site): void {
  for (const place of [placeFor(ownStemOf(site)), ...placesOfOthers(site, linkedFile(site.path))]) {
    const found = liveLockAt(place);
    if (found) throw occupied(site.path, found.note, place.path);
  }
}
