// These cases run in Windows' own Node, against the build. `npm run test:windows` starts them under Wine.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

assert.equal(process.platform, 'win32');

const root = fileURLToPath(new URL('../..', import.meta.url));
export const COMMAND = join(root, 'dist', 'vipbuf.cjs');

export const MODES = [
  ['whole file', {}],
  ['lazy file', { lazyAbove: 0 }],
];

/** A new folder with these files. The runner deletes them all afterwards. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(root, 'temp', 'case '));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export const fileWith = (content, name = 'text.txt') => join(folderWith({ [name]: content }), name);
export const textOf = (...path) => readFileSync(join(...path), 'utf8');
export const filesBeside = (path) => readdirSync(dirname(path)).sort();
export const numberedLines = (count) => Array.from({ length: count }, (_, at) => `line ${at}\r\n`).join('');

export function vipbuf(cwd, args, input) {
  return spawnSync(process.execPath, [COMMAND, ...args], { cwd, input, encoding: 'utf8' });
}

/**
 * Runs `code` in another process, with `fs`, `openFile` and `args` in scope, until it calls
 * `pause()`. Returns what it gave to that, and a function that kills it.
 */
export async function runUntilPause(code, ...args) {
  const script = `import fs from 'node:fs';
    import { openFile } from 'vipbuf';
    const args = ${JSON.stringify(args)};
    function pause(said = 'paused') {
      fs.writeSync(1, String(said));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60_000);
      process.exit(1);
    }
    ${code}`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', script], { cwd: root });
  let errors = '';
  child.stderr.on('data', (data) => (errors += data));
  const closed = once(child, 'close');
  const [said] = await Promise.race([once(child.stdout, 'data'), closed.then(() => [])]);
  assert.ok(said, `The process ended before its pause. ${errors}`);
  return { said: String(said), kill: () => (child.kill(), closed) };
}
