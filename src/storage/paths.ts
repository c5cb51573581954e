import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { check } from '../buffer/index.js';
import { attempt, failedWith, io, isWindows, onDemand } from './io.js';

/** Names may have 255 bytes. This leaves room for the suffixes that are added to a shortened one. */
const LONGEST_STEM = 200;

/** A path, or a `file:` URL as a `URL` or a string. */
export type FilePath = string | { readonly href: string; readonly protocol: string };

export function isUrl(value: unknown): value is Exclude<FilePath, string> {
  const { href, protocol } = Object(value) as Record<string, unknown>;
  return typeof href === 'string' && typeof protocol === 'string';
}

function pathOfUrl(url: string, name: string): string {
  return (
    attempt(() => onDemand.url().fileURLToPath(url)) ?? check.fail(name, 'a path or a local file: URL', url)
  );
}

/** The path that a caller's argument stands for. */
export function checkPath(given: unknown, name: string = 'The path'): string {
  const text = isUrl(given) ? given.href : check.string(given, name);
  const path = isUrl(given) || /^file:\//i.test(text) ? pathOfUrl(text, name) : text;
  return path === '' || path.includes('\0') ? check.fail(name, "a file's name", path) : path;
}

/** Where a path leads once its symbolic links are followed, even if no file is there yet. */
export function realPathOf(path: string): string {
  try {
    return io.realpath(path);
  } catch (error) {
    if (!failedWith(error, 'ENOENT') || dirname(path) === path) throw error;
  }
  const folder = realPathOf(dirname(path));
  const name = join(folder, basename(path));
  if (!io.lstat(name)?.isSymbolicLink()) return name;
  const target = io.readlink(name);
  return realPathOf(isAbsolute(target) ? target : folder + sep + target);
}

/** A name without the differences that Windows and macOS usually ignore. */
export const folded = (name: string): string => name.normalize().toLowerCase();

/** What stands for a file's path in the name of another file. It outlasts a rename that only changes case. */
export function keyOf(path: string): string {
  return hashOf(isWindows() || process.platform === 'darwin' ? folded(path) : path, 24);
}

function hashOf(name: string, digits: number): string {
  return onDemand.crypto().createHash('sha256').update(name).digest('hex').slice(0, digits);
}

/** The name itself, or if it is too long to add to, its start and a hash. */
export function shortened(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST_STEM) return name;
  return `${[...name].slice(0, 40).join('')}~${hashOf(name, 12)}`;
}

/** The hidden files that lie beside a file while it is open or being saved. */
export function sidecarOf(
  path: string,
  kind: 'claim' | 'new' | 'old' | 'used' | 'log' | 'commit' | 'was',
  tag?: string,
): string {
  return beside(path, `.${shortened(basename(path))}${tag ? `.${tag}` : ''}.vipbuf-${kind}`);
}

/** The path of another name in a file's folder. `join` would tidy the whole path, which costs as much as a system call. */
export function beside(path: string, name: string): string {
  const own = basename(path);
  return own !== '' && path.endsWith(sep + own)
    ? path.slice(0, -own.length) + name
    : join(dirname(path), name);
}

/**
 * True only if a folder has no name that matches. It lists the folder, unless the folder's own size is above
 * `largest` bytes or unknown.
 */
export function surelyLacks(folder: string, names: RegExp, largest: number): boolean {
  const status = isWindows() ? undefined : attempt(() => io.lstat(folder));
  const isSmall = status?.isDirectory() === true && status.size > 0 && status.size <= largest;
  return isSmall && attempt(() => io.list(folder))?.some((name) => names.test(name)) === false;
}

/** The first of `prefix1`, `prefix2`, ... that is not in use. */
export function freeName(prefix: string): string {
  let number = 1;
  while (io.lstat(prefix + number)) number++;
  return prefix + number;
}
