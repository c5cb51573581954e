import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { check } from '../buffer/index.js';
import { failedWith, io, onDemand } from './io.js';

/** Names may have 255 bytes. This leaves room for the suffixes that are added to a shortened one. */
const LONGEST_STEM = 200;

export function checkPath(path: unknown): string {
  if (check.string(path, 'The path') === '' || (path as string).includes('\0')) {
    check.fail('The path', "a file's name", path);
  }
  return path as string;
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

function hashOfName(name: string): string {
  return onDemand.crypto().createHash('sha256').update(name).digest('hex').slice(0, 12);
}

/** The name itself, or if it is too long to add to, its start and a hash. */
export function shortened(name: string): string {
  if (Buffer.byteLength(name) <= LONGEST_STEM) return name;
  return `${[...name].slice(0, 40).join('')}~${hashOfName(name)}`;
}

/** The hidden files that lie beside a file while it is open or being saved. */
export function sidecarOf(path: string, kind: 'claim' | 'new' | 'old' | 'log', tag?: string): string {
  return join(dirname(path), `.${shortened(basename(path))}${tag ? `.${tag}` : ''}.vipbuf-${kind}`);
}

/** The first of `prefix1`, `prefix2`, ... that is not in use. */
export function freeName(prefix: string): string {
  let number = 1;
  while (io.lstat(prefix + number)) number++;
  return prefix + number;
}
