import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolder } from '../../support/index.js';

export const NAMES = ['one/a.txt', 'one/b.txt', 'two/a.txt'];

/** A folder in which each of `NAMES` holds "old" and its name. */
export function threeFiles(folder = temporaryFolder()) {
  const paths = NAMES.map((name) => join(folder, name));
  paths.forEach((path, at) => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `old ${NAMES[at]}`);
  });
  return { folder, paths };
}

export const textsWith = (word) => NAMES.map((name) => `${word} ${name}`);

/** Every file below a folder, with its text. */
export function contentsOf(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((each) => each.isFile());
  const paths = files.map((each) => join(each.parentPath, each.name)).sort();
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, 'utf8')]));
}

/** Kills its process at the nth call that matches, counted from the first link, which starts a commit's work. */
const KILLER = `
  const fs = require('node:fs');
  let left = Number(process.env.KILL_AT);
  let started = false;
  for (const name of process.env.KILL_IN.split(' ')) {
    const call = fs[name];
    fs[name] = (...args) => {
      started ||= String(args[0]).endsWith('.vipbuf-commit');
      if (started && left-- === 0) process.kill(process.pid, 'SIGKILL');
      return call(...args);
    };
  }`;

/** Runs Node with `args`, and says whether it was killed before it ended. */
export async function runAndKill(args, moment, calls = 'linkSync renameSync unlinkSync ftruncateSync') {
  const killer = join(temporaryFolder(), 'killer.cjs');
  writeFileSync(killer, KILLER);
  const env = { ...process.env, KILL_AT: moment, KILL_IN: calls };
  const child = spawn(process.execPath, ['-r', killer, ...args], {
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const [status, signal] = await once(child, 'close');
  if (status) throw new Error(`The process failed with ${status}.`);
  return signal === 'SIGKILL';
}
