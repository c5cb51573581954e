// The two kinds of contender. Each is a function that runs once and gives samples of
// { ms, peakMb, hash }, or nothing if its program is not installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, copyFileSync, fsyncSync, openSync, readFileSync, readSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const GNU_TIME = '/usr/bin/time';
const hasGnuTime = spawnSync(GNU_TIME, ['-f', '%M', 'true']).status === 0;

export const hashOf = (output) => createHash('sha1').update(output).digest('hex');

function withFile(path, flags, use) {
  const file = openSync(path, flags);
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}

function hashOfFile(path) {
  const hash = createHash('sha1');
  const bytes = Buffer.alloc(2 ** 20);
  withFile(path, 'r', (file) => {
    for (let size; (size = readSync(file, bytes)) > 0;) hash.update(bytes.subarray(0, size));
  });
  return hash.digest('hex');
}

function failure(what, { stderr, status, signal }) {
  return new Error(`${what} ended with ${signal ?? status}: ${stderr}`);
}

/** A job in bench/jobs, in a process of its own. Only its `run` is timed. */
export function job(path, args, { warmUps = 0, repeats = 1, collect = false } = {}) {
  const [module, name] = path.split('.');
  return (folder) => {
    const order = JSON.stringify({ module, name, args: { ...args, folder }, warmUps, repeats, collect });
    const script = fileURLToPath(new URL('job.js', import.meta.url));
    const result = spawnSync(process.execPath, ['--expose-gc', script, order], { encoding: 'utf8' });
    if (result.status !== 0) throw failure(path, result);
    return JSON.parse(result.stdout);
  };
}

/**
 * A program, timed from its start to its exit. With `edits`, `{}` in its arguments is a fresh copy of
 * that file, and the copy is its output; otherwise its output is what it prints.
 */
export function program([name, ...args], { edits, input, repeats = 1, exitCode = 0 } = {}) {
  return (folder) => {
    if (spawnSync(name, ['--version']).error) return undefined;
    const [copy, peak] = [join(folder, 'edited.log'), join(folder, 'peak.txt')];
    const argv = [name, ...args.map((arg) => (arg === '{}' ? copy : arg))];
    const [first, ...rest] = hasGnuTime ? [GNU_TIME, '-q', '-f', '%M', '-o', peak, ...argv] : argv;
    return Array.from({ length: repeats }, () => {
      if (edits) {
        copyFileSync(edits, copy);
        withFile(copy, 'r+', fsyncSync);
      }
      // The C locale is where grep, sed and wc are fastest.
      // Extra certificates would pad every start of Node, and so flatter the ratio to `node -e 0`.
      const options = { env: { ...process.env, LC_ALL: 'C', NODE_EXTRA_CA_CERTS: undefined } };
      const timed = (stdin) => {
        const start = performance.now();
        const result = spawnSync(first, rest, { ...options, stdio: [stdin, 'pipe', 'pipe'] });
        return { result, ms: performance.now() - start };
      };
      const { result, ms } = input ? withFile(input, 'r', timed) : timed('ignore');
      if (result.status !== exitCode) throw failure(name, result);
      const hash = edits ? hashOfFile(copy) : hashOf(result.stdout);
      rmSync(copy, { force: true });
      return { ms, hash, peakMb: hasGnuTime ? Number(readFileSync(peak, 'utf8')) / 1024 : undefined };
    });
  };
}
