import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { LEGACY_TEXTS } from '../support/legacy-texts.js';
import { hex, project } from './support.js';

const namesTheFlag = expect.stringContaining('--encoding');

test.each([
  ['gbk', 'title=设置\n', 'title', '标题'],
  ['windows-1254', 'baslik=Çıkış\n', 'baslik', 'başlık'],
  ['windows-1250', 'Konec večera\n', 'Konec', 'Začátek'],
])('%s %j gets the right bytes, or is refused', (encoding, text, pattern, word) => {
  const [before, after] = [text, text.replace(pattern, word)].map((each) => iconv.encode(each, encoding));
  const script = `buffer.ReplaceAll('${pattern}', args.word)`;
  for (const args of [
    ['replace', pattern, word],
    ['run', '-e', script, '--arg', `word=${word}`],
  ]) {
    const folder = project({ a: before });
    const { status, stderr } = folder.run(...args, '-i', 'a');
    expect([folder.bytes('a'), stderr]).toEqual([status === 0 ? after : before, namesTheFlag]);
  }
  expect(project({ a: before }).run('replace', pattern, word, '--encoding', encoding, 'a')).toMatchObject({
    bytes: after,
    stderr: '',
  });
});

const oneOfEach = [...new Map(LEGACY_TEXTS.map((each) => [each.language, each])).values()];

test.each(oneOfEach)(
  'a word in $language is never written wrongly in silence',
  ({ encoding, text, bytes, word }) => {
    const result = project({ a: bytes }).run('replace', '--regex', '--max', '1', '$', word, 'a');
    const right = iconv.encode(text.replace(/$/m, word), encoding);
    expect(result.bytes.equals(right) || result.stderr.includes('--encoding')).toBe(true);
  },
);

test('a pattern that a wrong guess would hide is found, or gets a notice', () => {
  const folder = project({ a: iconv.encode('Konec večera\n', 'windows-1250') });
  const { stdout, stderr } = folder.run('replace', 'večera', 'dne', 'a');
  expect(stdout === 'Konec dne\n' || stderr.includes('--encoding')).toBe(true);
  expect(folder.run('replace', 'večeře', 'dne', 'a')).toMatchObject({ status: 0, stderr: namesTheFlag });
  expect(folder.run('replace', 'Konec ', '', 'a')).toMatchObject({ status: 0, stderr: '' });
  expect(folder.run('convert', '--to-encoding', 'utf-8', 'a')).toMatchObject({
    status: 0,
    stderr: namesTheFlag,
  });
});

test.each([
  ['shift_jis', '表', '\\'],
  ['shift_jis', 'x = ア\n', 'A'],
  ['big5', '功', '\\'],
  ['gbk', '東', '|'],
])('in %s %j, a replacement of the second byte %j is not made', (encoding, text, pattern) => {
  const bytes = iconv.encode(text, encoding);
  for (const args of [
    ['replace', pattern, '/'],
    ['run', '-e', 'buffer.ReplaceAll(args.old, "/")', '--arg', `old=${pattern}`],
  ]) {
    const folder = project({ a: bytes });
    const { status, stderr } = folder.run(...args, '-i', 'a');
    expect([folder.bytes('a'), stderr]).toEqual([bytes, status === 0 ? '' : namesTheFlag]);
  }
});

test.each([
  ['naïve', 'v'],
  ['ça', 'a'],
  ['it’s', 's'],
])('in the Western word %j, the letter %j can still be replaced', (text, pattern) => {
  const [before, after] = [text, text.replace(pattern, '-')].map((each) =>
    iconv.encode(each, 'windows-1252'),
  );
  expect(project({ a: before }).run('replace', pattern, '-', 'a')).toMatchObject({ status: 0, bytes: after });
});

test('a conversion that leaves a wrong declaration gets a notice', () => {
  const xml = (name) => `<?xml version="1.0" encoding="${name}"?>\n<a>déjà vu</a>\n`;
  const folder = project({ a: iconv.encode(xml('windows-1252'), 'windows-1252') });
  expect(folder.run('convert', '--to-encoding', 'utf-8', 'a')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('still declares the encoding windows-1252'),
  });
  for (const [name, encoding] of [
    ['UTF-8', 'utf-8'],
    ['UTF-16', 'utf-16be'],
  ])
    expect(folder.run('replace', 'windows-1252', name, '--to-encoding', encoding, 'a').stderr).toBe('');
});

test('a big file is judged by its middle too', () => {
  const half = Buffer.from(`${'-'.repeat(99)}\n`.repeat(90_000));
  const around = (middle) => Buffer.concat([half, Buffer.from('x'), middle, half]);
  const folder = project({ legacy: around(hex('E9 0A')), unicode: around(Buffer.from('é\n')) });
  expect(folder.run('replace', '--check', 'x', 'ü', 'legacy')).toMatchObject({
    status: 2,
    stderr: namesTheFlag,
  });
  expect(folder.run('replace', '--check', 'x', 'ü', 'unicode')).toMatchObject({ status: 1, stderr: '' });
});

test('ISO 2022 is left alone with a notice, and colour codes are not taken for it', () => {
  const japanese = 'a \x1b$B$3$s$K$A$O\x1b(B\n';
  const folder = project({ jp: japanese, log: '\x1b[31ms\x1b(B\x1b[m\n' });
  const stderr = expect.stringMatching(/^[^\n]*ISO 2022[^\n]*\n$/);
  expect(folder.run('replace', '-i', 's', 'z', '.')).toMatchObject({ status: 0, stderr });
  expect([folder.read('jp'), folder.read('log')]).toEqual([japanese, '\x1b[31mz\x1b(B\x1b[m\n']);
  for (const pattern of ['s', '\n'])
    expect(folder.filter(japanese, 'replace', pattern, 'z')).toMatchObject({ stdout: japanese, stderr });
});
