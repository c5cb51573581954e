import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, linkSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LineFile } from 'vipbuf';
import { builtEntry, rounds, temporaryFolder } from '../../support/index.js';
import { asUser, GROUP, isRoot, MEMBER, numberedLines, OWNER, shareWithGroup, textOf } from './support.js';

/** Appends numbered lines, prints how many are promised, and is killed at its nth call to the system. */
const CHILD = `
  import fs from 'node:fs';
  import { LineFile } from ${JSON.stringify(builtEntry)};
  const [path, moment, stateFolder, user] = process.argv.slice(1);
  if (user) {
    process.setgroups([${GROUP}]);
    process.setgid(Number(user));
    process.setuid(Number(user));
  }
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
  const file = new LineFile(path, { stateFolder: stateFolder || false });
  for (let round = 1; ; round++) {
    file.append('line ', file.size());
    if (!(round % 2 === 0 ? file.commit() : file.flush())) throw file.lastError;
    writeSync(1, file.size() + '\\n');
  }`;

async function killAt(...args) {
  const child = spawn(
    process.execPath,
    ['--input-type=module', '-e', CHILD, ...args.map((each) => String(each ?? ''))],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  let output = '';
  child.stdout.on('data', (data) => (output += data));
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
  return Number(output.trim().split('\n').at(-1));
}

const isWhole = (text) => text === numberedLines(text.split('\n').length - 1);

/** In a copy of the folder the file is left as it is, and a backup is kept and named. */
function checkCopyOf(folder) {
  const copy = temporaryFolder();
  cpSync(folder, copy, { recursive: true });
  const path = join(copy, 'text.txt');
  const before = textOf(path);
  const file = new LineFile(path);
  const kept = join(copy, '.text.txt.vipbuf-old-1');
  const isNamed = file.info().warnings.some((warning) => warning.includes(kept));
  file.close();
  expect([textOf(path), isWhole(textOf(isNamed ? kept : path))]).toEqual([before, true]);
}

async function killAgainAndAgain([way, allKills]) {
  const kills = rounds(allKills);
  const folder = temporaryFolder();
  const path = join(folder, 'text.txt');
  const stateFolder = way === 'state folder' ? temporaryFolder() : undefined;
  const user = way === 'second user' ? MEMBER : undefined;
  writeFileSync(path, '');
  if (way === 'in place') linkSync(path, join(folder, 'link'));
  if (user) shareWithGroup(path);
  let promised = 0;
  const moments = fc.sample(fc.noBias(fc.nat(140)), { seed: way.length, numRuns: kills });
  for (const [round, moment] of moments.entries()) {
    promised = Math.max(promised, await killAt(path, moment, stateFolder, user));
    if (way === 'in place') checkCopyOf(folder);
    // Every third time, recovering is left to the next process, which may be killed at it.
    if (round % 3 === 1) continue;
    if (user) {
      asUser(OWNER, () => new LineFile(path).close());
      expect(isWhole(textOf(path)), `moment ${moment}`).toBe(true);
    }
    const lines = asUser(user, () => {
      const file = new LineFile(path, { stateFolder });
      const all = file.all();
      file.close();
      return all;
    });
    expect(lines.map((line) => `${line}\n`).join(''), `moment ${moment}`).toBe(numberedLines(lines.length));
    expect(lines.length).toBeGreaterThanOrEqual(promised);
    expect(isWhole(textOf(path))).toBe(true);
    promised = lines.length;
    const strays = (name) => (stateFolder ? name !== 'text.txt' : name.startsWith('.'));
    expect(readdirSync(folder).filter(strays)).toEqual([]);
  }
  expect(promised).toBeGreaterThan(kills);
}

test('SIGKILL at seeded moments loses nothing and doubles nothing, however and by whom the file is saved', async () => {
  const ways = [
    ['rename', 70],
    ['in place', 80],
    ['state folder', 35],
    ...(isRoot ? [['second user', 35]] : []),
  ];
  await Promise.all(ways.map(killAgainAndAgain));
}, 600_000);
