// Who may read and write a file: owner, mode, access control list (ACL) and other extended attributes.
import { dirname } from 'node:path';
import { attempt, failedWith, io, isWindows, onDemand } from './io.js';
import type { Status } from './io.js';

type Rights = Pick<Status, 'uid' | 'gid' | 'mode'>;

const ACL = 'system.posix_acl_access';
/** The kernel works these out from a file's bytes and inode, so they fit no other file. */
const NOT_COPIED = ['security.ima', 'security.evm'];

/** The names of a file's extended attributes; nothing if they cannot be known. */
function attributesOf(path: string): string[] | undefined {
  if (isWindows()) return [];
  try {
    return io.listAttributes(path).filter((name) => !NOT_COPIED.includes(name));
  } catch (error) {
    return onDemand.xattr() && /not supported/i.test(String(error)) ? [] : undefined;
  }
}

/** With an ACL, the group's bits in a mode are only a limit on the ACL's entries, and give the group nothing. */
export function mayHaveAcl(path: string): boolean {
  return attributesOf(path)?.some((name) => name.startsWith('system.')) ?? true;
}

/** Makes the attributes of `to` those of `from`, and says whether it could. Mostly neither has any. */
function copyAttributes(from: string, to: string): boolean | 'none' {
  const [wanted, present] = [attributesOf(from), attributesOf(to)];
  if (!wanted || !present) return false;
  if (wanted.length + present.length === 0) return 'none';
  try {
    // A new file gets its folder's default ACL, which the old one may not have had.
    if (present.includes(ACL) && !wanted.includes(ACL)) io.removeAttribute(to, ACL);
    // The ACL comes last, since it may take away the right to set the others.
    for (const name of wanted.sort((one, other) => Number(one === ACL) - Number(other === ACL))) {
      const value = io.getAttribute(from, name);
      if (!value) return false;
      if (!present.includes(name) || !io.getAttribute(to, name)?.equals(value))
        io.setAttribute(to, name, value);
    }
    return true;
  } catch {
    return false;
  }
}

/** Gives a new file all the rights and attributes of the one that it will replace, and says whether it could. */
export function inheritAccess(fd: number, to: string, from: string, { uid, gid, mode }: Rights): boolean {
  const own = io.fstat(fd);
  try {
    // A change of owner clears the set-user-ID bit, and the mode without the ACL would let the group in.
    if (own.uid !== uid || own.gid !== gid) io.chown(fd, uid, gid);
    const copied = copyAttributes(from, to);
    if (!copied) return false;
    // Setting an ACL changes the mode.
    if ((copied === 'none' ? own : io.fstat(fd)).mode !== mode) io.chmod(fd, mode & 0o7777);
    return true;
  } catch (error) {
    if (failedWith(error, 'EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS')) return false;
    throw error;
  }
}

/** Lets the group and others read a private copy of a file, where they can read the file. */
export function shareLike(fd: number, copy: string, path: string, { gid, mode }: Rights): void {
  if (mayHaveAcl(path) || mayHaveAcl(copy)) return;
  attempt(() => {
    io.chown(fd, -1, gid);
    io.chmod(fd, 0o600 | (mode & 0o044));
  });
}

/** Whether a file of this user can be ours. In a shared folder, anybody could have put it there. */
export function isTrusted(uid: number, path: string): boolean {
  return uid === 0 || uid === (process.geteuid?.() ?? uid) || uid === io.lstat(path)?.uid;
}

/** Whether the maker of `other`, a file at `place`, has shown that it may write the file at `path`. */
export function isByWriterOf(other: Rights, place: string, path: string): boolean {
  if (isTrusted(other.uid, path)) return true;
  const [file, folder] = [io.lstat(path), io.lstat(dirname(place))];
  if (!file || !folder) return false;
  if (file.mode & 0o002) return true;
  // Only a member can give a file a group, but a set-group-ID folder gives it to everybody's files.
  const anybodyGetsGroup = (folder.mode & 0o2002) === 0o2002;
  return (file.mode & 0o020) !== 0 && other.gid === file.gid && !anybodyGetsGroup && !mayHaveAcl(path);
}
