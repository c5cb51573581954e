import { chmodSync, chownSync, cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { openFile } from 'vipbuf';
import { io } from '../../../src/storage/io.js';
import { temporaryFolder } from '../../support/index.js';

export { io };

export const hex = (pairs) => Buffer.from(pairs.replaceAll(' ', ''), 'hex');
export const textOf = (path) => readFileSync(path, 'utf8');
export const bytesOf = (buffer) => Buffer.concat([...buffer.Bytes()]);
export const filesBeside = (path) => readdirSync(dirname(path)).sort();

/** Each file case runs both ways. */
export const MODES = [
  ['whole', {}],
  ['lazy, tiny chunks', { lazyAbove: 0, chunkSize: 2, nodeSize: 2, spillAbove: 0 }],
];

export function fileWith(content, name = 'text.txt') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

/** Like openFile, and closed when the test ends. */
export function open(path, options) {
  const buffer = openFile(path, options);
  onTestFinished(() => {
    vi.restoreAllMocks();
    buffer.Close({ discard: true });
  });
  return buffer;
}

/** The file in a copy of its folder, which is what a kill at this moment would leave. */
export function afterKill(path) {
  const folder = mkdtempSync(join(temporaryFolder(), 'copy-'));
  cpSync(dirname(path), folder, { recursive: true, preserveTimestamps: true });
  return join(folder, basename(path));
}

export const isRoot = process.getuid?.() === 0;
export const [OWNER, MEMBER, GROUP] = [61001, 61002, 61000];

/** Makes this process act as another user, in `GROUP`, until the returned function is called. Needs root. */
export function become(uid) {
  const groups = process.getgroups();
  process.setgroups([GROUP]);
  process.setegid(uid);
  process.seteuid(uid);
  return () => {
    process.seteuid(0);
    process.setegid(0);
    process.setgroups(groups);
  };
}

export function asUser(uid, work) {
  const back = uid === undefined ? () => {} : become(uid);
  try {
    return work();
  } finally {
    back();
  }
}

/** Gives a file and its folder to `OWNER`, and lets `GROUP` write both. */
export function shareWithGroup(path, mode = 0o660) {
  for (const each of [dirname(path), path]) chownSync(each, OWNER, GROUP);
  chmodSync(dirname(path), 0o775);
  chmodSync(path, mode);
  return path;
}

export const systemError = (code) => Object.assign(new Error(`${code}: made to fail`), { code });

/** Puts `around(real, ...args)` in the place of one call of `io`, until the test ends or it is restored. */
export function intercept(name, around) {
  const real = io[name];
  const spy = vi.spyOn(io, name).mockImplementation((...args) => around(real, ...args));
  onTestFinished(() => spy.mockRestore());
  return spy;
}

export function failing(name, code) {
  return intercept(name, () => {
    throw systemError(code);
  });
}

/** For tests that save thousands of times and look only at the bytes. */
export const skipSyncs = () => intercept('sync', () => {});

export function countBytes(name) {
  const counter = { bytes: 0 };
  intercept(name, (real, ...args) => {
    const count = real(...args);
    counter.bytes += count;
    return count;
  });
  return counter;
}

export const numberedLines = (count) => Array.from({ length: count }, (_, at) => `line ${at}\n`).join('');
