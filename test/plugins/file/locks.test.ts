import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs, { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { checkUnoccupied, inspectJournals, openFile } from 'vipbuf';
import { builtEntry, codeOf } from '../../support/index.js';
import { asUser, filesBeside, fileWith, isRoot, open, OWNER, shareWithGroup, textOf } from './support.js';
import { hasTool } from '../../support/tools.js';

const UNSHARE = ['unshare', '-pf', '--kill-child', '--mount-proc'];
// A container may have the tool and still forbid namespaces.
const canUnshare = hasTool('unshare') && spawnSync(UNSHARE[0], [...UNSHARE.slice(1), 'true']).status === 0;
const lockOf = (path) => join(dirname(path), '.text.txt.vipbuf-claim');
const program = (body) => [
  process.execPath,
  '--input-type=module',
  '-e',
  `import { openFile } from ${JSON.stringify(builtEntry)}; const path = process.argv[1]; ${body}`,
];
const run = ([command, ...args], path) => spawnSync(command, [...args, path], { encoding: 'utf8' }).stdout;
const TRY = `try { openFile(path); console.log('open'); } catch (error) { console.log(error.code); }`;
const DIE = `const buffer = openFile(path); buffer.Insert('x'); buffer.Flush(); process.kill(process.pid, 'SIGKILL');`;

test.runIf(canUnshare)('a writer in another PID namespace cannot take a live lock', () => {
  const path = fileWith('text');
  open(path);
  expect(run([...UNSHARE, ...program(TRY)], path)).toBe('OCCUPIED\n');
});

test.runIf(canUnshare)('a lock from another PID namespace holds while its owner lives', async () => {
  const path = fileWith('text');
  const body = `openFile(path); console.log('open'); process.stdin.on('data', () => process.reallyExit(0));`;
  const child = spawn(UNSHARE[0], [...UNSHARE.slice(1), ...program(body), path]);
  onTestFinished(() => void child.kill('SIGKILL'));
  await once(child.stdout, 'data');
  expect(() => openFile(path)).toThrow(/another PID namespace.*takeOver/);
  child.stdin.write('go');
  await once(child, 'exit');
  const seesAll = fs.readlinkSync('/proc/self/ns/pid') === 'pid:[4026531836]';
  expect([filesBeside(path).length, open(path, { takeOver: !seesAll }).GetText()]).toEqual([2, 'text']);
});

test.each([
  ['another host name', { host: 'elsewhere' }],
  ['a process number that is in use again', { pid: process.ppid, thread: undefined, started: undefined }],
])('takeOver goes on past a dead lock with %s, and the error says so', (_, changes) => {
  const path = fileWith('text');
  run(program(DIE), path);
  writeFileSync(lockOf(path), JSON.stringify({ ...JSON.parse(textOf(lockOf(path))), ...changes }));
  expect(() => openFile(path)).toThrow(/takeOver: true.*recover --force/);
  expect(codeOf(() => inspectJournals(path)[0].discard())).toBe('OCCUPIED');
  expect(open(path, { takeOver: true }).GetText()).toBe('xtext');
});

test.runIf(isRoot)("root's dead lock does not block the owner, whatever the umask or the folder", () => {
  const path = shareWithGroup(fileWith('text'), 0o644);
  fs.chownSync(dirname(path), 0, 0);
  chmodSync(dirname(path), 0o1777);
  run(program(`process.umask(0o077); ${DIE}`), path);
  asUser(OWNER, () => {
    const buffer = openFile(path);
    expect(buffer.GetFileInfo().warnings).toEqual([
      expect.stringMatching(/text_journal.log is another user's/),
    ]);
    buffer.Insert('mine ');
    buffer.Flush();
    buffer.Save();
    buffer.Close();
  });
  expect([textOf(path), filesBeside(path)]).toEqual(['mine text', ['text.txt', 'text_journal.log']]);
});

test.runIf(isRoot)('a lock that cannot be read counts as alive, and can be taken over', () => {
  const path = shareWithGroup(fileWith('text'));
  writeFileSync(lockOf(path), '{"pid":1}', { mode: 0o600 });
  asUser(OWNER, () => {
    expect(() => checkUnoccupied(path)).toThrow(/cannot be read.*takeOver/);
    openFile(path, { takeOver: true }).Close();
  });
  expect(filesBeside(path)).toEqual(['text.txt']);
});

test('a writer whose lock was taken over can neither flush, save nor discard', () => {
  const path = fileWith('text');
  const first = open(path);
  first.Insert('1');
  first.Flush();
  const second = open(path, { takeOver: true });
  second.Insert('2');
  second.Flush();
  first.Insert('!');
  expect([() => first.Flush(), () => first.Save()].map(codeOf)).toEqual(['JOURNAL', 'OCCUPIED']);
  first.Close({ discard: true });
  expect(codeOf(() => checkUnoccupied(path))).toBe('OCCUPIED');
  second.Close();
  expect(open(path).GetText()).toBe('21text');
});

test.each(['Flush', 'Save'])('%s never cuts off records that another writer added', (call) => {
  const path = fileWith('text');
  const first = open(path);
  first.Insert('1');
  first.Flush();
  rmSync(lockOf(path));
  const second = open(path);
  second.Insert('theirs');
  second.Close();
  const journal = join(dirname(path), 'text_journal.log');
  const theirs = readFileSync(journal);
  first.Insert('ours');
  first[call]();
  first.Close();
  expect(readFileSync(journal)).toEqual(theirs);
  const kept = [textOf(path), ...inspectJournals(path).flatMap((each) => [...each.insertedText()])];
  expect(kept.join()).toContain('1ours');
});

/** Gives every status the inode that `inodeFor` makes of it. */
function withInodes(inodeFor) {
  for (const name of ['lstatSync', 'fstatSync']) {
    const real = fs[name];
    const spy = vi.spyOn(fs, name).mockImplementation((file, options) => {
      const status = real(file, options);
      if (status) status.ino = status.ino.constructor(inodeFor(BigInt(status.ino), Number(status.size)));
      return status;
    });
    onTestFinished(() => spy.mockRestore());
  }
}

test('a file opens where all empty files have one inode, as on FAT under macOS', () => {
  const path = fileWith('text');
  withInodes((ino, size) => (size === 0 ? 999_999_999n : ino));
  const buffer = open(path);
  expect(codeOf(() => openFile(path))).toBe('OCCUPIED');
  buffer.Close();
  expect(filesBeside(path)).toEqual(['text.txt']);
});

test('inodes that differ only beyond the precision of a number are told apart', () => {
  const path = fileWith('text');
  const other = join(dirname(path), 'other.txt');
  writeFileSync(other, 'other');
  fs.linkSync(other, `${other}.link`);
  const small = new Map();
  withInodes((ino) => 2n ** 62n + BigInt(small.get(ino) ?? small.set(ino, small.size).get(ino)));
  open(path);
  expect([open(other).GetText(), codeOf(() => openFile(`${other}.link`))]).toEqual(['other', 'OCCUPIED']);
});
