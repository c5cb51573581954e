import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineFile } from 'vipbuf';
import { builtEntry, temporaryFolder } from '../../support/index.js';
import { numberedLines, textOf } from './support.js';

const MOMENTS = 200;
/** Appends numbered lines, prints how many are promised, and is killed at its nth call to the system. */
const CHILD = `
  import fs from 'node:fs';
  import { LineFile } from ${JSON.stringify(builtEntry)};
  const [path, moment] = process.argv.slice(1);
  const { writeSync } = fs;
  let left = Number(moment);
  for (const name of ['openSync', 'writeSync', 'fsyncSync', 'ftruncateSync', 'renameSync', 'linkSync', 'unlinkSync']) {
    const call = fs[name];
    fs[name] = (...args) => {
      if (left-- > 0) return call(...args);
      if (name === 'writeSync') call(args[0], args[1], 0, args[3] >> 1, args[4]);
      process.kill(process.pid, 'SIGKILL');
    };
  }
  const file = new LineFile(path);
  for (let round = 1; ; round++) {
    file.append('line ', file.size());
    if (!(round % 2 === 0 ? file.commit() : file.flush())) throw file.lastError;
    writeSync(1, file.size() + '\\n');
  }`;

async function killAt(path, moment) {
  const child = spawn(process.execPath, ['--input-type=module', '-e', CHILD, path, String(moment)], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
  return Number(output.trim().split('\n').at(-1));
}

async function killAgainAndAgain(way) {
  const folder = temporaryFolder();
  const path = join(folder, 'text.txt');
  writeFileSync(path, '');
  if (way === 'in place') linkSync(path, join(folder, 'link'));
  let promised = 0;
  const moments = fc.sample(fc.noBias(fc.nat(110)), { seed: way.length, numRuns: MOMENTS / 2 });
  for (const [round, moment] of moments.entries()) {
    promised = Math.max(promised, await killAt(path, moment));
    // Every third time, recovering is left to the next process, which may be killed at it.
    if (round % 3 === 1) continue;
    const file = new LineFile(path);
    const size = file.size();
    expect(
      file
        .all()
        .map((line) => `${line}\n`)
        .join(''),
      `moment ${moment}`,
    ).toBe(numberedLines(size));
    expect(size).toBeGreaterThanOrEqual(promised);
    expect(textOf(path)).toBe(numberedLines(textOf(path).split('\n').length - 1));
    file.close();
    promised = size;
    expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
  }
  expect(promised).toBeGreaterThan(MOMENTS / 2);
}

test('SIGKILL at seeded moments loses nothing and doubles nothing, in both ways of saving', async () => {
  await Promise.all(['rename', 'in place'].map(killAgainAndAgain));
}, 600_000);
