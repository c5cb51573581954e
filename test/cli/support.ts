import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { root, temporaryFolder } from '../support/index.js';

export const cli = join(root, 'dist/vipbuf.cjs');

export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');

/** A folder with these files, and ways to run the command in it. */
export function project(files = {}) {
  const cwd = temporaryFolder();
  const path = (name) => join(cwd, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), content);
  }
  const tool = (command, args, input = '') => {
    const env = { ...process.env, NO_COLOR: '', TERM: 'xterm', LC_ALL: 'C.UTF-8' };
    const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, input, maxBuffer: 2 ** 28 });
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  };
  return {
    cwd,
    path,
    tool,
    read: (name) => readFileSync(path(name), 'utf8'),
    bytes: (name) => readFileSync(path(name)),
    list: () => readdirSync(cwd, { recursive: true }).sort(),
    run: (...args) => tool(process.execPath, [cli, ...args]),
    filter: (input, ...args) => tool(process.execPath, [cli, ...args], input),
    start(...args) {
      const child = spawn(process.execPath, [cli, ...args], { cwd });
      onTestFinished(() => void child.kill('SIGKILL'));
      let stderr = '';
      child.stderr.on('data', (chunk) => (stderr += chunk));
      const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, stderr }));
      return { child, ended };
    },
  };
}
