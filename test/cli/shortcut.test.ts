// UTF-8 files are replaced in without a file buffer. `--timeout` turns that off, which gives the result to match.
import { createHash } from 'node:crypto';
import { chmodSync, linkSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, onTestFinished, test } from 'vitest';
import { openFile } from 'vipbuf';
import { rounds, temporaryFolder } from '../support/index.js';
import { cli, hex, project } from './support.js';

const ORDINARY = ['--timeout', '10m'];

const PARTS = ['ab', 'AB', 'a', 'b', ' ', 'é', 'É', 'k', '\u212a', '😀', '\ufeff', '$&', '\n'];
const textsOf = (parts, seed) =>
  fc
    .sample(fc.array(fc.constantFrom(...parts), { maxLength: 12 }), { numRuns: rounds(25), seed })
    .map((each) => each.join(''));

const CONTENTS = [
  ...textsOf(PARTS, 1),
  ...textsOf(PARTS, 2).map((text) => text.replaceAll('\n', '\r\n')),
  ...textsOf([...PARTS, '\r', '\r\n', '\r'], 3),
  '',
  'x\rab\ny\r\n',
  '\ufeffab\r\nab',
  'ab\0',
  'none\0',
  'none \x1b$B$3$s\x1b(B\n',
  '# coding: latin-1\nab\n',
  '# coding: latin-1\nnone\n',
  hex('EF BB BF 61 62 FF'),
  iconv.encode('ab é none\n', 'utf-16le'),
  iconv.encode('\ufeffab\n', 'utf-16be'),
  iconv.encode('café, déjà été\n', 'windows-1252'),
];
const FILES = Object.fromEntries(CONTENTS.map((content, at) => [`src/${at}`, content]));

/** Enough files with no match for them to be dropped while they are found. */
const fillers = (folder) =>
  Object.fromEntries(Array.from({ length: 60 }, (_, at) => [`${folder}/${at}`, 'none\n']));

function outcomeOf(files, args) {
  const folder = project(files);
  const { status, bytes, stderr } = folder.run('replace', ...args, 'src');
  const saved = Object.keys(files).map((name) => folder.bytes(name).toString('latin1'));
  return { status, stdout: bytes.toString('latin1'), stderr, saved, names: folder.list() };
}

test.each(
  [
    ['-i', 'ab', 'xyz'],
    ['-i', 'ab', ''],
    ['-i', 'ab', 'ab', '--require-change'],
    ['-i', 'é', 'e'],
    ['-i', '\ufeff', '-'],
    ['-i', 'b', '\n'],
    ['-i', 'b', '\r'],
    ['-i', 'b\r\n', '-'],
    ['-i', '\r', '-'],
    ['-i', '--ignore-case', 'K', '$&'],
    ['-i', '--preserve-case', '--word', '--max', '1', 'ab', 'cd'],
    ['-i', '--regex', '--escapes', '^|(b)$', '\\U$1\\n'],
    ['-i', '--regex', 'none', '$2'],
    ['--diff', 'ab', 'c'],
    ['--check', '--regex', '\\s+\\n', ''],
    ['a', 'u'],
  ].map((args) => [args]),
)('%j gives the same files, notices and exit code either way', (args) => {
  const ordinary = outcomeOf(FILES, [...args, ...ORDINARY]);
  expect(outcomeOf(FILES, args)).toEqual(ordinary);
  // A run that fails saves nothing, and so would compare little.
  expect(ordinary.status === 2).toBe(args.includes('$2'));
});

test('files at the sizes where the way changes get the same bytes', () => {
  const lines = [104_857, 104_858, 419_430, 419_431];
  const files = Object.fromEntries(lines.map((count) => [`src/${count}`, 'a ab\n'.repeat(count)]));
  const { saved } = outcomeOf(files, ['-i', 'ab', 'abc']);
  expect(saved.map((text, at) => text === 'a abc\n'.repeat(lines[at]))).toEqual([true, true, true, true]);
});

test.each([
  ['é', 'longer'],
  ['ab', ''],
])('big files get the same bytes and notices either way, from %j to %j', (...edit) => {
  const lines = (count) => Buffer.from('a ab 😀é\n'.repeat(count));
  const around = (middle) => Buffer.concat([lines(100_000), Buffer.from(middle), lines(100_000)]);
  const ascii = 'none\n'.repeat(250_000);
  const files = {
    'src/plain': around(''),
    'src/late': `${ascii}${ascii}abé`,
    'src/none': ascii + ascii,
    'src/returns': around('x\rab\n\r\n'),
    'src/long-line': around('ab é'.repeat(50_000)),
    'src/invalid': around(hex('61 62 FF')),
    'src/iso-2022': `${ascii}ab \x1b$B$3\x1b(B${ascii}`,
    'src/binary': `\0${ascii}abé${ascii}`,
  };
  const [quick, ordinary] = [[], ORDINARY].map((flags) => {
    const { saved, ...rest } = outcomeOf(files, ['-i', ...edit, ...flags]);
    return { ...rest, saved: saved.map((text) => createHash('sha1').update(text).digest('hex')) };
  });
  expect(quick).toEqual(ordinary);
  expect(ordinary.status).toBe(0);
});

test.each([
  ['beside it', () => false],
  ['in a state folder', temporaryFolder],
])('a file with no match is refused if it is open, with its lock %s', (_, stateFolder) => {
  const folder = project({ ...fillers('src'), 'src/a': 'old\n', 'other/b': 'none\n' });
  const buffer = openFile(folder.path('other/b'), { stateFolder: stateFolder() });
  onTestFinished(() => buffer.Close());
  symlinkSync(folder.path('other/b'), folder.path('src/link'));
  for (const name of ['other', 'other/b', 'src/link']) {
    const stderr = expect.stringContaining('is open for writing');
    expect(folder.run('replace', '-i', 'old', 'new', 'src', name)).toMatchObject({ status: 2, stderr });
  }
  expect(folder.read('src/a')).toBe('old\n');
});

test.each([
  ['beside it', () => undefined],
  ['in a state folder', temporaryFolder],
])('a file in a folder is refused if it has unsaved work %s', (_, makeFolder) => {
  const folder = project({ 'src/a': 'old\n' });
  const stateFolder = makeFolder();
  const buffer = openFile(folder.path('src/a'), { stateFolder });
  buffer.Insert('x');
  buffer.Close();
  const flags = stateFolder ? ['--state-folder', stateFolder] : [];
  const stderr = expect.stringContaining('unsaved work');
  expect(folder.run('replace', '-i', 'old', 'new', 'src', ...flags)).toMatchObject({ status: 2, stderr });
});

test('a file too big for one scan is replaced in parts, and no match is lost between them', () => {
  const texts = ['ab-', 'aabab\n', 'ab', 'abé\r\n'].map((unit) => unit.repeat(300_000));
  for (const other of ['xyz', '', 'x'.repeat(20)]) {
    const folder = project(Object.fromEntries(texts.entries()));
    expect(folder.run('replace', '-i', 'ab', other, '.').status).toBe(0);
    const areRight = texts.map((text, at) => folder.read(String(at)) === text.replaceAll('ab', other));
    expect(areRight).toEqual([true, true, true, true]);
  }
});

test('modes and hard links are kept, and a write-protected file is refused', () => {
  const folder = project({ 'src/a': 'old\n', 'src/b': 'old\n' });
  chmodSync(folder.path('src/a'), 0o751);
  linkSync(folder.path('src/b'), folder.path('link'));
  expect(folder.run('replace', '-i', 'old', 'new', 'src').status).toBe(0);
  expect([statSync(folder.path('src/a')).mode & 0o777, folder.read('link')]).toEqual([0o751, 'new\n']);
  chmodSync(folder.path('src/b'), 0o444);
  const stderr = expect.stringContaining('write-protected');
  expect(folder.run('replace', '-i', 'new', 'x', 'src')).toMatchObject({ status: 2, stderr });
  expect([folder.read('src/a'), folder.list()]).toEqual(['new\n', ['link', 'src', 'src/a', 'src/b']]);
});

test('a write that fails changes no file', () => {
  const fault = `const fs = require('fs'), { writeSync } = fs;
    fs.writeSync = (fd, bytes, ...rest) => {
      if (String(bytes).startsWith('new b')) throw new Error('the disk failed');
      return writeSync(fd, bytes, ...rest);
    };`;
  const folder = project({ 'src/a': 'old\n', 'src/b': 'old b\n', 'fault.cjs': fault });
  const args = ['-r', './fault.cjs', cli, 'replace', '-i', 'old', 'new', 'src'];
  const stderr = expect.stringContaining('the disk failed');
  expect(folder.tool(process.execPath, args)).toMatchObject({ status: 2, stderr });
  expect([folder.read('src/a'), folder.read('src/b')]).toEqual(['old\n', 'old b\n']);
  expect(folder.list()).toEqual(['fault.cjs', 'src', 'src/a', 'src/b']);
});

test('a file with no match costs no look for its lock, journal or backup', () => {
  const counter = `const fs = require('fs'), { lstatSync } = fs;
    fs.lstatSync = (...args) => (args[0].includes('src') && fs.appendFileSync('looks', '.'), lstatSync(...args));`;
  const looks = (...flags) => {
    const folder = project({ ...fillers('src'), 'count.cjs': counter, looks: '' });
    folder.tool(process.execPath, ['-r', './count.cjs', cli, 'replace', '-i', 'old', 'new', 'src', ...flags]);
    return readFileSync(folder.path('looks')).length;
  };
  expect([looks(), looks(...ORDINARY) > 60]).toEqual([0, true]);
});

test('in a tree big enough for a second thread, each odd file gets the same result either way', () => {
  const many = Array.from({ length: 4000 }, (_, at) => [
    `src/m/${at % 9}/${at}`,
    at % 500 ? 'none é\n' : 'ab\n',
  ]);
  const odd = [...CONTENTS.slice(-14), `${' '.repeat(512 * 1024 - 1)}ab`];
  // One thread starts at each end.
  const ends = ['a', 'z'].flatMap((end) => odd.map((content, at) => [`src/${end}/${at}`, content]));
  const folder = project(Object.fromEntries([...many, ...ends]));
  const check = (...paths) => {
    const { stdout, stderr } = folder.run('replace', '--check', 'ab', 'x', ...paths);
    return { files: stdout.trim().split('\n').sort(), notices: stderr.split('\n').sort() };
  };
  const ordinary = check('src/a', 'src/z', ...ORDINARY);
  const matching = many.filter(([, text]) => text === 'ab\n').map(([name]) => name);
  expect(check('src')).toEqual({ ...ordinary, files: [...ordinary.files, ...matching].sort() });
});

test('a file with no match is refused if it is open under another name', () => {
  const folder = project({ ...fillers('src'), 'other/b': 'none\n' });
  linkSync(folder.path('other/b'), folder.path('src/link'));
  const buffer = openFile(folder.path('other/b'));
  onTestFinished(() => buffer.Close());
  const stderr = expect.stringContaining('is open for writing');
  expect(folder.run('replace', '-i', 'old', 'new', 'src')).toMatchObject({ status: 2, stderr });
});

/** Replaces in twenty files, which is enough for their syncs to overlap, with `fault` loaded first. */
function saveTwenty(fault) {
  const names = Array.from({ length: 20 }, (_, at) => `src/${at}`);
  const folder = project({
    ...Object.fromEntries(names.map((name) => [name, 'old'])),
    'fault.cjs': `const fs = require('fs'), real = { ...fs }; let calls = 0; ${fault}`,
  });
  const before = folder.list();
  const result = folder.tool(process.execPath, [
    '-r',
    './fault.cjs',
    cli,
    'replace',
    '-i',
    'old',
    'new',
    'src',
  ]);
  const left = folder.list().filter((name) => !before.includes(name));
  return { ...result, texts: [...new Set(names.map((name) => folder.read(name)))], left };
}

test('a sync that fails among overlapping ones changes no file', () => {
  const fault = `fs.fsync = (fd, done) => real.fsync(fd, () => done(++calls === 5 ? new Error('EIO') : null));`;
  const stderr = expect.stringContaining('could not sync');
  expect(saveTwenty(fault)).toMatchObject({ status: 2, stderr, texts: ['old'], left: [] });
});

test('no file is replaced before all new bytes are synced, even if descriptors run out', () => {
  const fault = `const synced = new Set(); let open = 0;
    fs.fsyncSync = (fd) => synced.add(fs.fstatSync(fd).ino);
    fs.fsync = (fd, done) => (open++, real.fsync(fd, () => (open--, fs.fsyncSync(fd), done(null))));
    fs.openSync = (...args) => { if (open >= 3) throw new Error('EMFILE'); return real.openSync(...args); };
    fs.renameSync = (from, to) => synced.has(fs.statSync(from).ino) ? real.renameSync(from, to) : process.exit(9);`;
  expect(saveTwenty(fault)).toMatchObject({ status: 0, texts: ['new'], left: [] });
});

test.skipIf(process.platform === 'win32').each([
  ['while files are written', 'writeSync', 'old'],
  ['once the commit has begun', 'linkSync', 'new'],
])('Ctrl-C %s leaves all files alike, and nothing beside them', (_, call, text) => {
  const fault = `fs.${call} = (...args) => (++calls === 3 && process.kill(process.pid, 'SIGINT'), real.${call}(...args));`;
  expect(saveTwenty(fault)).toMatchObject({ status: text === 'new' ? 0 : null, texts: [text], left: [] });
});
