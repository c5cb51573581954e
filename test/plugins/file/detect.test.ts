import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { openBytes } from 'vipbuf';
import { fileWith, hex, open } from './support.js';

const TEXTS = {
  english: 'The train leaves at nine.\nBring a coat, it may rain.\n',
  french: 'Le café ferme à midi.\nÇa coûte 5 € — c’est très cher.\n',
  german: 'Die Straße ist schön.\nÜber die Brücke läuft ein Bär.\n',
  polish:
    'Wczoraj poszłam do sklepu, żeby kupić świeży chleb.\nNie było już masła, więc wzięłam śmietanę i mąkę.\n',
  czech: 'Vlak odjíždí v devět hodin ráno.\nVezmi si kabát, může pršet, a přijď včas.\n',
  turkish: 'Tren sabah dokuzda kalkıyor.\nYağmur yağabilir, şemsiyeni götür.\n',
  icelandic: 'Lestin fer klukkan níu.\nÞað gæti rignt, svo þú ættir að taka úlpu á leiðinni.\n',
  names: 'José, Müller, Søren\nFrançois, Ibáñez, Åsa\n',
  russian: 'Поезд отправляется в девять часов утра.\nВозьмите пальто, потому что может пойти дождь.\n',
  greek: 'Το τρένο φεύγει στις εννέα το πρωί.\nΠάρε το παλτό σου, γιατί μπορεί να βρέξει.\n',
  japanese: '電車は朝の九時に出発します。\n雨が降るかもしれないので、コートを持ってきてください。\n',
  chinese: '火车在早上九点出发，我们要在八点到车站。\n可能会下雨，所以请你带上一件外套和一把伞。\n',
  korean: '기차는 아침 아홉 시에 출발합니다.\n비가 올 수도 있으니 외투를 가지고 오세요.\n',
};

const UNICODE = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'];

test.each(Object.entries(TEXTS))(
  '%s reads the same in every form of Unicode, with every ending',
  (_, text) => {
    for (const encoding of UNICODE) {
      for (const bom of [true, false]) {
        for (const lineEnding of ['\n', '\r\n', '\r']) {
          const buffer = openBytes(
            iconv.encode(text.replaceAll('\n', lineEnding), encoding, { addBOM: bom }),
          );
          const guessed = !bom && encoding !== 'utf-8';
          expect(buffer.GetFileInfo()).toMatchObject({ encoding, bom, lineEnding, guessed, binary: false });
          expect(buffer.GetText()).toBe(text);
        }
      }
    }
  },
);

test.each([
  ['french', 'windows-1252'],
  ['german', 'latin1'],
  ['names', 'macintosh'],
  ['icelandic', 'windows-1252'],
  ['german', 'macintosh'],
  ['german', 'cp850'],
  ['polish', 'windows-1250'],
  ['polish', 'iso-8859-2'],
  ['russian', 'windows-1251'],
  ['russian', 'koi8-r'],
  ['czech', 'windows-1250'],
  ['turkish', 'windows-1254'],
  ['names', 'windows-1252'],
  ['greek', 'iso-8859-7'],
  ['japanese', 'shift_jis'],
  ['japanese', 'euc-jp'],
  ['chinese', 'gbk'],
  ['korean', 'euc-kr'],
])('%s in %s is guessed', (language, encoding) => {
  const buffer = openBytes(iconv.encode(TEXTS[language], encoding));
  expect([buffer.GetText(), buffer.GetFileInfo().guessed]).toEqual([TEXTS[language], true]);
});

test.each([
  'café',
  'naïve résumé\n',
  'Größe',
  'price: £5',
  '20 °C',
  '“quoted”',
  'año\n',
  'não é',
  'Åse så',
  '5 €',
])('a scrap of Western text is read as that: %j', (text) =>
  expect(openBytes(iconv.encode(text, 'windows-1252')).GetText()).toBe(text),
);

test('valid UTF-8 is never taken for something else', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary' }),
      (text) => openBytes(Buffer.from(text)).GetFileInfo().encoding === 'utf-8',
    ),
    {
      seed: 1,
      numRuns: 500,
      examples: [['a\0b'], ['ab\0cd\n'], ['one\0two\0three\0'], ['\0\0\0\0'], ['a\0b\n']],
    },
  );
});

test.each(Object.entries(TEXTS))('nor is %s in UTF-8 with a few bad bytes', (_, text) => {
  const buffer = openBytes(Buffer.concat([Buffer.from(text), hex('FF 20 E9'), Buffer.from(text)]));
  expect(buffer.GetText()).toBe(`${text}\udcff \udce9${text}`);
});

test('a big file is judged by its two ends, whose cut characters are no damage', () => {
  const info = (content) => open(fileWith(content), { lazyAbove: 0 }).GetFileInfo();
  expect(info('日'.repeat(200_000))).toMatchObject({ encoding: 'utf-8', guessed: false });
  expect(info('a'.repeat(600_000) + '\r\n')).toMatchObject({
    encoding: 'utf-8',
    guessed: true,
    lineEnding: '\r\n',
  });
  expect(info(Buffer.from('a\n'.repeat(300_000) + 'café', 'latin1')).encoding).toBe('windows-1252');
});

test('"utf-16" takes its byte order from the file', () => {
  expect(openBytes(hex('FE FF 00 61'), { encoding: 'utf-16' }).GetText()).toBe('a');
});

test('binary files are told', () => {
  expect(openBytes(hex('89 50 4E 47 0D 0A 1A 0A 00 00 00 0D 49 48 44 52')).GetFileInfo().binary).toBe(true);
});
