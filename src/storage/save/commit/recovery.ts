// Ends a commit that was interrupted: it is finished if its record says "done", and taken back if not.
import { dirname, join } from 'node:path';
import { VipbufError } from '../../../buffer/index.js';
import { isByWriterOf } from '../../access.js';
import { sameFile } from '../../inode.js';
import { attempt, failedWith, io, patiently, randomTag, remove, sleep } from '../../io.js';
import { giveUp, take } from '../../lock/lock-file.js';
import { describeOwner } from '../../lock/owner.js';
import { freeName, sidecarOf } from '../../paths.js';
import { findLeftover, retire } from '../backup.js';
import { restore } from '../in-place.js';
import {
  belongsTo,
  failed,
  unsayDone,
  isUnderWay,
  looksLike,
  oldLinkOf,
  readRecord,
  recordOf,
  relocated,
} from './record.js';
import type { CommitRecord, Entry } from './record.js';
import { syncAll } from './sync-all.js';

/** How long to wait for another process that is ending the same commit, and how often to look. */
const PATIENCE_MS = 30_000;
const POLL_MS = 20;

const UNKNOWN = {
  newer: 'a later version of vipbuf made it',
  denied: 'this user may not read it',
  foreign: 'another user made it',
  damaged: 'it is damaged',
};

const temporaryOf = ({ path, temporary }: Entry): string => join(dirname(path), temporary);

/** Gives the old bytes a name that nothing removes, and returns it. */
function keepOldBytes(path: string): string {
  const kept = freeName(`${sidecarOf(path, 'old')}-`);
  io.rename(oldLinkOf(path), kept);
  return kept;
}

/** Gives one file its old bytes, unless another program has changed it since. Then it says so. */
export function takeBack(entry: Entry): string | undefined {
  const { path } = entry;
  const backup = findLeftover(path);
  if (backup?.kind === 'needed') restore(path, backup.backup);
  if (backup?.kind === 'unfit') return `${path} has changed since, and was left as it is.`;
  const [now, old] = [io.lstat(path), io.lstat(oldLinkOf(path))];
  const wasReplaced = !io.lstat(temporaryOf(entry));
  if (entry.isNew && wasReplaced && looksLike(entry, now)) remove(path);
  if (!old) return undefined;
  if (!wasReplaced || (now && sameFile(old, now))) remove(oldLinkOf(path));
  else if (looksLike(entry, now)) patiently(() => io.rename(oldLinkOf(path), path));
  else return `${path} has changed since, and was left as it is. Its old text is in ${keepOldBytes(path)}.`;
  return undefined;
}

function finish({ path }: Entry): undefined {
  const found = findLeftover(path);
  if (found && 'backup' in found) retire(path, found.backup);
  remove(oldLinkOf(path));
}

/** The whole record of the commit that a file is part of, or why it cannot be used. */
function findCommit(path: string): CommitRecord | keyof typeof UNKNOWN | undefined {
  const own = readRecord(path);
  if (typeof own !== 'object') return own;
  if (!isByWriterOf(own.status, recordOf(path), path)) return 'foreign';
  const here = relocated(own, path);
  if (!here.files.some((entry) => entry.path === path)) return 'damaged';
  const deciding = here.first === path ? undefined : readRecord(here.first);
  if (typeof deciding === 'object' && deciding.tag === own.tag && deciding.status.uid === own.status.uid)
    return relocated(deciding, here.first);
  // The deciding record is removed last. A short record without it is left from a commit that has ended.
  const isShort = own.files.length === 1 && own.first !== own.files[0].path;
  return isShort ? { ...here, isDone: true } : here;
}

/** Keeps two processes from ending one commit at once. */
function alone<T>({ first, tag }: CommitRecord, beside: string, work: () => T): T {
  const folder = io.lstat(dirname(first)) ? dirname(first) : dirname(beside);
  const place = sidecarOf(join(folder, `commit-${tag}`), 'claim');
  const token = randomTag();
  for (let waited = 0; ; waited += POLL_MS) {
    try {
      take(place, { path: beside, token, yieldsTo: () => true });
      break;
    } catch (error) {
      if (!(error instanceof VipbufError) || waited >= PATIENCE_MS) throw error;
      sleep(POLL_MS);
    }
  }
  try {
    return work();
  } finally {
    giveUp(place, token);
  }
}

function removeRecord(path: string): void {
  try {
    remove(recordOf(path));
  } catch (error) {
    if (!failedWith(error, 'ENOENT')) throw error;
  }
}

function end(commit: CommitRecord, path: string): string[] {
  const { tag, first, isDone, status } = commit;
  const isOurs = (each: string): boolean =>
    belongsTo(tag, each) && isByWriterOf(status, recordOf(each), each);
  const notes = alone(commit, path, () => {
    const marked = commit.files.filter((entry) => isOurs(entry.path));
    const paths = marked.map((entry) => entry.path);
    // Its writer may have died before the word "done" reached the disk.
    if (isDone && paths.includes(first)) syncAll([recordOf(first)], []);
    if (failed.has(tag) && paths.includes(first)) unsayDone(first);
    const said = marked.flatMap((entry) => (isDone ? finish(entry) : takeBack(entry)) ?? []);
    syncAll([], paths);
    for (const entry of commit.files) {
      const temporary = temporaryOf(entry);
      attempt(() => looksLike(entry, io.lstat(temporary)) && remove(temporary));
    }
    for (const each of paths) if (each !== first) removeRecord(each);
    return said;
  });
  if (isOurs(first)) removeRecord(first);
  return notes;
}

/** No file is replaced before the record is on disk whole, so a torn one has only left second names. */
function dropDamaged(path: string): string | undefined {
  const [now, old] = [io.lstat(path), io.lstat(oldLinkOf(path))];
  const kept = old && !looksLike(old, now) ? keepOldBytes(path) : remove(oldLinkOf(path));
  removeRecord(path);
  return kept ? `${notEnded(path, 'damaged')} The text before that save is in ${kept}.` : undefined;
}

function notEnded(path: string, why: keyof typeof UNKNOWN): string {
  return `A save of several files was interrupted, and only some may have been saved. Its record ${recordOf(path)} was not used, because ${UNKNOWN[why]}.`;
}

export function isInCommit(path: string): boolean {
  return io.lstat(recordOf(path)) !== undefined;
}

/** Ends the commit that a file is part of, if any, and says what the user should know. One that is under way is `OCCUPIED`. */
export function settleCommit(path: string, takeOver: boolean = false): string | undefined {
  const commit = findCommit(path);
  if (commit === 'damaged') return dropDamaged(path);
  if (typeof commit !== 'object') return commit && notEnded(path, commit);
  if (!takeOver && isUnderWay(commit)) {
    throw new VipbufError(
      'OCCUPIED',
      `${path} is being saved with other files by ${describeOwner(commit.owner)}. Try again, or if that process is gone, open it with { takeOver: true }.`,
    );
  }
  const outcome = commit.isDone
    ? 'finished: they have their new text'
    : 'taken back: they have their old text';
  const notes = end(commit, path);
  const summary = `A save of several files, among them ${path}, was interrupted. It has been ${outcome}.`;
  return commit.isDone && commit.files.length === 1 ? undefined : [summary, ...notes].join(' ');
}

/** How a reader, who may change nothing, sees a file as the next writer will leave it. */
export interface CommitView {
  /** Whether the file has its new bytes for good, so that a backup beside it means nothing. */
  readonly isDone: boolean;
  /** The file to read in its place. */
  readonly oldBytes?: string;
  readonly warning?: string;
}

export function viewCommit(path: string): CommitView | undefined {
  const commit = findCommit(path);
  if (typeof commit !== 'object') return commit && { isDone: false, warning: notEnded(path, commit) };
  if (commit.isDone || isUnderWay(commit)) return { isDone: commit.isDone };
  const entry = commit.files.find((each) => each.path === path);
  const old = oldLinkOf(path);
  const isReplaced = entry && looksLike(entry, io.lstat(path)) && io.lstat(old)?.isFile();
  const source = isReplaced ? ` Its old text was read from ${old}.` : '';
  return {
    isDone: false,
    ...(isReplaced && { oldBytes: old }),
    warning: `A save of several files, among them ${path}, was interrupted. Opening one of them for writing takes it back.${source}`,
  };
}
