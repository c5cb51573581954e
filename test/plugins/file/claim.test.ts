import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, linkSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { checkUnoccupied, openFile } from 'vipbuf';
import { builtEntry, codeOf, temporaryFolder } from '../../support/index.js';
import { filesBeside, fileWith, open, textOf } from './support.js';

const IMPORT = `const { openFile } = await import(${JSON.stringify(builtEntry)});`;

/** A process that tries to open a file when it is told to, and then holds on. */
async function rival(path) {
  const code = `${IMPORT}
    console.log('ready');
    process.stdin.on('data', () => {
      try { globalThis.buffer = openFile(process.argv[1]); console.log('open'); } catch (error) { console.log(error.code); }
    });`;
  const child = spawn(process.execPath, ['--input-type=module', '-e', code, path]);
  onTestFinished(() => void child.kill('SIGKILL'));
  const said = async () => String((await once(child.stdout, 'data'))[0]).trim();
  await said();
  return {
    open: () => (child.stdin.write('go'), said()),
    kill: () => (child.kill('SIGKILL'), once(child, 'exit')),
  };
}

function otherNamesOf(path) {
  const folder = temporaryFolder();
  symlinkSync(path, join(folder, 'symbolic'));
  symlinkSync(dirname(path), join(folder, 'folder'));
  linkSync(path, join(folder, 'hard'));
  return [
    path,
    relative('.', path),
    ...['symbolic', 'folder/text.txt', 'hard'].map((name) => join(folder, name)),
  ];
}

test('a second writer in this process is refused by any path, until the first closes', () => {
  const path = fileWith('text');
  const first = open(path);
  const names = otherNamesOf(path);
  const other = open(fileWith('other'));
  for (const name of names) {
    const tries = [() => openFile(name), () => checkUnoccupied(name), () => other.SaveAs(name)];
    expect(tries.map(codeOf)).toEqual(['OCCUPIED', 'OCCUPIED', 'OCCUPIED']);
  }
  first.Close();
  for (const name of names) openFile(name).Close();
  expect(filesBeside(path)).toEqual(['text.txt']);
});

test("another process's claim holds by any path, and once it is dead, one of several rivals takes over", async () => {
  const path = fileWith('text');
  const names = otherNamesOf(path);
  const [owner, ...rivals] = await Promise.all([path, path, path, path].map(rival));
  expect(await owner.open()).toBe('open');
  for (const name of names) expect(codeOf(() => openFile(name))).toBe('OCCUPIED');
  await owner.kill();
  const answers = await Promise.all(rivals.map((each) => each.open()));
  expect(answers.sort()).toEqual(['OCCUPIED', 'OCCUPIED', 'open']);
  await Promise.all(rivals.map((each) => each.kill()));
  expect(open(names.at(-1)).GetText()).toBe('text');
});

test.runIf(process.platform === 'linux')("a thread's claim ends with the thread", async () => {
  const path = fileWith('text');
  const code = `(async () => { ${IMPORT}
    const { parentPort, workerData } = require('node:worker_threads');
    globalThis.buffer = openFile(workerData);
    parentPort.on('message', () => {}).postMessage('open');
  })()`;
  const worker = new Worker(code, { eval: true, workerData: path });
  await once(worker, 'message');
  expect(codeOf(() => openFile(path))).toBe('OCCUPIED');
  await worker.terminate();
  expect(open(path).GetText()).toBe('text');
});

test.runIf(process.platform === 'linux')('a claim is dead though its process number is in use again', () => {
  const path = fileWith('text');
  open(path);
  const claim = join(dirname(path), '.text.txt.vipbuf-claim');
  writeFileSync(
    claim,
    JSON.stringify({ ...JSON.parse(readFileSync(claim, 'utf8')), started: 'long ago', token: 'old' }),
  );
  expect(open(path).GetText()).toBe('text');
});

test('a claim that its maker never filled in is taken over', () => {
  const path = fileWith('text');
  const claim = join(dirname(path), '.text.txt.vipbuf-claim');
  writeFileSync(claim, '');
  utimesSync(claim, 1, 1);
  expect(open(path).GetText()).toBe('text');
});

test('readOnly and journal: false claim nothing and create nothing', () => {
  const path = fileWith('text');
  const reader = open(path, { readOnly: true });
  const unjournaled = open(path, { journal: false });
  unjournaled.Insert('x');
  unjournaled.Flush();
  expect(filesBeside(path)).toEqual(['text.txt']);
  expect([() => reader.Insert('x'), () => reader.Save()].map(codeOf)).toEqual(['READ_ONLY', 'READ_ONLY']);
  const writer = open(path);
  expect(codeOf(() => unjournaled.Save())).toBe('OCCUPIED');
  writer.Close();
  unjournaled.Save();
  expect([textOf(path), filesBeside(path)]).toEqual(['xtext', ['text.txt']]);
});

test('a folder that cannot be written still lets its files be read', () => {
  const path = fileWith('text');
  chmodSync(path, 0o644);
  chmodSync(dirname(path), 0o555);
  const code = `${IMPORT}
    if (process.getuid() === 0) process.setuid(65534);
    const buffer = openFile(process.argv[1]);
    console.log(buffer.GetText(), buffer.GetFileInfo().warnings.length);
    buffer.Insert('x');
    try { buffer.Flush(); } catch (error) { console.log(error.code); }`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', code, path], {
    encoding: 'utf8',
  });
  chmodSync(dirname(path), 0o700);
  expect(output).toBe('text 1\nJOURNAL\n');
});

test('a hard link that is made beside a file while another process has it is refused too', async () => {
  const path = fileWith('text');
  const other = await rival(path);
  expect(await other.open()).toBe('open');
  const link = join(dirname(path), 'link.txt');
  linkSync(path, link);
  expect([() => openFile(link), () => checkUnoccupied(link)].map(codeOf)).toEqual(['OCCUPIED', 'OCCUPIED']);
  await other.kill();
  expect(open(link).GetText()).toBe('text');
});
