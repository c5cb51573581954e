import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { openBytes } from 'vipbuf';
import { CODE_PAGES } from '../../../src/storage/encoding/code-pages.js';
import { root } from '../../support/index.js';
import { LEGACY_TEXTS } from '../../support/legacy-texts.js';
import { fileWith, hex, open } from './support.js';

const infoOf = (bytes) => openBytes(bytes).GetFileInfo();
const candidatesOf = (bytes) => [infoOf(bytes).encoding, ...infoOf(bytes).otherEncodings];

describe('a guess', () => {
  test('reads at least 85% of short texts right', () => {
    const right = LEGACY_TEXTS.filter(({ bytes, text }) => openBytes(bytes).GetText() === text);
    expect(right.length / LEGACY_TEXTS.length).toBeGreaterThanOrEqual(0.85);
  });

  test('names the true encoding, first or among the others', () => {
    const missed = LEGACY_TEXTS.filter(
      ({ bytes, encoding }) => !candidatesOf(bytes).includes(encoding.replace('gbk', 'gb18030')),
    );
    expect(missed).toEqual([]);
  });

  test.each([
    ['windows-1250', 'A következő rendelés már úton van'],
    ['windows-1250', 'Konec večera'],
    ['windows-1254', 'baslik=Çıkış'],
    ['cp866', 'Съешь ещё этих булок'],
    ['gbk', '// 检查长度'],
    ['gbk', 'title=设置'],
    ['windows-1251', 'СПИСОК СОТРУДНИКОВ ОТДЕЛА'],
    ['koi8-r', 'СПИСОК СОТРУДНИКОВ ОТДЕЛА'],
    ['cp866', 'СПИСОК СОТРУДНИКОВ ОТДЕЛА'],
    ['shift_jis', 'ありがとうございました'],
    ['euc-jp', 'ありがとうございました'],
    ['windows-1252', 'Copyright © 2001'],
    ['windows-1252', 'It’s fine'],
    ['windows-1252', 'é\n'.repeat(100)],
    ['windows-1252', 'à'],
    ['gbk', '您的包裹将在星期二送到'.repeat(2000)],
    ['shift_jis', `a${'荷物は火曜日に届く予定です'.repeat(2000)}`],
    ['windows-1251', '\x1b[31mОшибка\x1b[0m\x01 чтения файла'],
    ['windows-1251', `${'x = 1; '.repeat(9000)}"Файл не найден"${'; y = 2'.repeat(9000)}`],
  ])('reads %s (%#)', (encoding, text) => {
    for (const end of ['', '\n'])
      expect(openBytes(iconv.encode(text + end, encoding)).GetText()).toBe(text + end);
  });

  test('is not thrown by one damaged character', () => {
    const lines = '您的包裹将在星期二送到。\n感谢您的耐心等待。\n'.repeat(4);
    const bytes = Buffer.concat([iconv.encode(lines, 'gbk'), hex('B0 0A'), iconv.encode(lines, 'gbk')]);
    expect(openBytes(bytes).GetText()).toBe(`${lines}\udcb0\n${lines}`);
  });

  test('can only name encodings that give every byte back', () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    for (const { name } of CODE_PAGES)
      expect(Buffer.concat([...openBytes(bytes, { encoding: name }).Bytes()]), name).toEqual(bytes);
  });
});

describe('otherEncodings', () => {
  test('holds those that read the file alike, and not those that read it as nonsense', () => {
    const { encoding, otherEncodings } = infoOf(iconv.encode('Le dossier a été déplacé.\n', 'latin1'));
    expect(encoding).toBe('windows-1252');
    expect(otherEncodings).toContain('iso-8859-15');
    for (const name of [encoding, 'windows-1251', 'cp850']) expect(otherEncodings).not.toContain(name);
  });

  test('is filled where a scrap is read as damaged UTF-8', () => {
    expect(candidatesOf(iconv.encode('şu an', 'windows-1254'))).toContain('windows-1254');
  });

  test('is empty where nothing is in doubt', () => {
    const damaged = Buffer.concat([Buffer.from('Поезд отправляется утром '), hex('FF')]);
    for (const bytes of [Buffer.from('a'), Buffer.from('é'), hex('FF FE 61 00'), damaged])
      expect(infoOf(bytes).otherEncodings).toEqual([]);
    const buffer = open(fileWith(hex('63 61 66 E9')));
    buffer.Revert({ encoding: 'windows-1250' });
    expect(buffer.GetFileInfo().otherEncodings).toEqual([]);
  });
});

describe('a declaration', () => {
  test.each([
    ['iso-8859-5', '<?xml version="1.0" encoding="ISO-8859-5"?>\n<a>я</a>'],
    ['windows-1250', "<?xml version='1.0' encoding = 'windows-1250'?><a>č</a>"],
    ['koi8-r', '<!doctype html>\n<!-- <meta charset="cp866"> -->\n<meta charset=koi8-r><p>я'],
    ['windows-1257', '<html><META http-equiv="Content-Type" content="text/html; charset=windows-1257">ė'],
    ['cp852', '# coding=cp852\nx = "č"'],
    ['euc_jp', '#!/usr/bin/python\r\n# vim: set fileencoding=euc_jp :\r\nx = "表"'],
    ['latin-2', '/* -*- mode: c; coding: iso-latin-2-unix -*- */\n// č'],
    ['cp866', 'я\n;; Local Variables:\n;; coding: cp866\n;; End:\n'],
    ['windows-1252', '<?xml version="1.0" encoding="ISO-8859-1"?><a>5 €</a>'],
    ['gb18030', '<meta charset="gb2312">😀'],
  ])('of %s is obeyed', (encoding, text) => {
    const buffer = openBytes(iconv.encode(text, encoding));
    expect(buffer.GetFileInfo()).toMatchObject({ encoding, guessed: false, otherEncodings: [] });
    expect(buffer.GetText()).toBe(text.replaceAll('\r', ''));
  });

  test('decides how new text goes into an ASCII file', () => {
    const path = fileWith('# coding: cp1251\n');
    const buffer = open(path);
    buffer.Replace(17, 17, 'я');
    buffer.Save();
    expect(fs.readFileSync(path, 'latin1')).toBe('# coding: cp1251\n\xff');
  });

  test.each([
    ['utf-8', '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>'],
    ['utf-8', '<?xml version="1.0" encoding="UTF-16"?><a/>'],
    ['utf-8', '# coding: constructor\n'],
    ['utf-8', '# coding: base64\n'],
    ['utf-8', '# coding: ascii\n'],
    ['utf-8', 'x = 1\n# coding: cp866\n'],
    ['utf-8', 'print("<meta charset=koi8-r>")\n'],
    ['windows-1251', '<meta charset="utf-8">\n<p>Ваш заказ уже в пути.'],
    ['windows-1252', '# coding: shift_jis\n# Le café est fermé.\n'],
  ])('that does not fit leaves %s: %j', (encoding, text) => {
    expect(infoOf(iconv.encode(text, encoding)).encoding).toBe(encoding);
  });
});

test('a journal recovers under the encoding that it names, though the guess is now another', () => {
  const fixture = (name) =>
    fs.readFileSync(new URL(`../../fixtures/journal-v1-guessed/${name}`, import.meta.url));
  const path = fileWith(fixture('text.txt'));
  expect(infoOf(fixture('text.txt')).encoding).toBe('gb18030');
  fs.writeFileSync(path.replace('.txt', '_journal.log'), fixture('text_journal.log'));
  const buffer = open(path);
  expect(buffer.GetFileInfo()).toMatchObject({ recovered: true, encoding: 'windows-1251' });
  buffer.Save();
  expect(iconv.decode(fs.readFileSync(path), 'gbk')).toBe('// 检查长度\nx = 2\n');
});

test('jschardet is loaded only for a file that is not valid UTF-8', () => {
  const script = `const { openBytes } = await import('vipbuf');
    const { cache } = (await import('node:module')).createRequire(import.meta.url);
    for (const encoding of ['utf8', 'latin1']) {
      openBytes(Buffer.from('café', encoding));
      console.log(Object.keys(cache).some((path) => path.includes('jschardet')));
    }`;
  const options = { cwd: root, encoding: 'utf8' };
  expect(execFileSync(process.execPath, ['--input-type=module', '-e', script], options)).toBe(
    'false\ntrue\n',
  );
});
