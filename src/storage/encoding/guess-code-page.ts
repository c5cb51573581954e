import { isAscii } from 'node:buffer';
import type * as Chardet from 'chardet';
import { onDemand } from '../io.js';
import { isWellFormed } from './codec.js';
import type { Codec } from './codec.js';
import { codecFor, findCodec } from './format.js';

const SAMPLE_SIZE = 16 * 1024;
const MULTI_BYTE = /^(shift_jis|big5|euc-jp|euc-kr|gb18030)$/;
const NOT_LATIN = /^(iso-8859-[5678]|windows-(125[1356]|874)|koi8-r)$/;
/** chardet's confidence, from 0 to 100, at which a multi-byte encoding wins though the text looks Latin. */
const CONVINCING = 50;

// chardet knows neither the Mac's code page nor those of DOS, and goes by letter triples, most of which
// all Latin code pages share. So those are told apart by whose letters make up one language's alphabet.
const WESTERN = 'windows-1252';
const LATIN = [WESTERN, 'windows-1250', 'iso-8859-2', 'windows-1254', 'windows-1257', 'macintosh', 'cp850'];
const ALPHABETS = [
  'àâæçéèêëîïôœùûü',
  'äöüßé',
  'áéíñóúü¿¡ºª',
  'áàâãçéêíóôõúºª',
  'àèéìòù',
  'åäöæøé',
  'ąćęłńóśźż',
  'áäčďéěíľňóôřšťúůýž',
  'áéíóöőúüű',
  'ăâîşţ',
  'čćđšž',
  'çğıİöşüâ',
  'ąčęėįšųūž',
  'āčēģīķļņšūž',
];
const PUNCTUATION = /[\u00a0€£¥¢§©®™°±×÷µ²³¼½¾«»‘’“”„–—…•·]/;
/** Western text often quotes names from other Western languages. */
const FOREIGN_LETTER = 0.7;
/** The Western code page is by far the most common, so another must lead. */
const HANDICAP = 0.95;

/** Signs of a wrong code page: controls, symbols inside words, capitals after small letters. */
const ODD =
  /[\u0080-\u009f\p{Cs}]|(?<=\p{L})(?![ -~\u00a0’–—·])[^\p{L}\p{M}\s](?=[a-z])|(?<=\p{Ll})(?![A-Z])\p{Lu}/gu;

/** The lines that are not ASCII. The others say nothing about the code page, and would drown them. */
function tellingLines(bytes: Buffer): Buffer {
  const parts: Buffer[] = [];
  for (let at = 0, size = 0; at < bytes.length && size < SAMPLE_SIZE;) {
    const window = bytes.subarray(at, at + SAMPLE_SIZE);
    const line = window.subarray(0, window.indexOf(0x0a) + 1 || window.length);
    at += line.length;
    if (isAscii(line)) continue;
    parts.push(line);
    size += line.length;
  }
  return Buffer.concat(parts);
}

/** Whether the high bytes mostly stand alone or inside ASCII words, as accented Latin letters do. */
function looksLatin(bytes: Buffer): boolean {
  const text = bytes.toString('latin1');
  let balance = 0;
  for (const { 0: run, index } of text.matchAll(/[\u0080-\u00ff]+/g)) {
    const inWord = /[a-z]/i.test(text.charAt(index - 1) + text.charAt(index + run.length));
    balance += run.length === 1 || (run.length <= 3 && inWord) ? run.length : -run.length;
  }
  return balance > 0;
}

function latinScore(name: string, sample: Buffer): number {
  const text = codecFor(name).decode(sample).replace(ODD, '');
  const counts = new Map<string, number>();
  for (const character of text.match(/\P{ASCII}/gu) ?? [])
    counts.set(character, (counts.get(character) ?? 0) + 1);
  const scores = ALPHABETS.map((alphabet) => {
    let score = 0;
    for (const [character, count] of counts) {
      const own = alphabet.includes(character) || alphabet.includes(character.toLowerCase());
      if (own || PUNCTUATION.test(character)) score += count;
      else if (name === WESTERN && /\p{L}/u.test(character)) score += FOREIGN_LETTER * count;
    }
    return score;
  });
  return Math.max(...scores) * (name === WESTERN ? 1 : HANDICAP);
}

function best(scores: [name: string, score: number][]): Codec {
  return codecFor(scores.reduce((leader, each) => (each[1] > leader[1] ? each : leader))[0]);
}

/** The likeliest code page of text that is not UTF-8. A few words are often too little to be right. */
export function guessCodePage(bytes: Buffer): Codec {
  const sample = tellingLines(bytes);
  const latin = looksLatin(sample);
  const { analyse } = onDemand.require('chardet') as typeof Chardet;
  const scores: [string, number][] = [];
  for (const { name: found, confidence } of analyse(sample)) {
    const name = found.toLowerCase();
    const multiByte = MULTI_BYTE.test(name);
    if (latin ? !multiByte || confidence <= CONVINCING : !multiByte && !NOT_LATIN.test(name)) continue;
    const text = findCodec(name)?.decode(sample);
    if (text === undefined || (latin && !isWellFormed(text.slice(0, -1)))) continue;
    scores.push([name, confidence / (1 + (text.match(ODD)?.length ?? 0))]);
  }
  return best(scores.length > 0 ? scores : LATIN.map((name) => [name, latinScore(name, sample)]));
}
