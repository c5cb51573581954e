import { isAscii } from 'node:buffer';
import type * as Chardet from 'chardet';
import { onDemand } from '../io.js';
import { isWellFormed } from './codec.js';
import type { Codec } from './codec.js';
import { codecFor, findCodec } from './format.js';

const WESTERN = 'windows-1252';
const LATIN = /^(iso-8859-[29]|windows-125[02478])$/;
const MULTI_BYTE = /^(shift_jis|big5|euc-jp|euc-kr|gb18030)$/;
const SAMPLE_SIZE = 16 * 1024;
/** What chardet gives any short text that a multi-byte encoding merely allows. */
const MERELY_POSSIBLE = 10;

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

/** Whether the high bytes mostly stand alone among ASCII, as accented Latin letters do. */
function looksLatin(bytes: Buffer): boolean {
  let balance = 0;
  bytes.forEach((byte, at) => {
    if (byte >= 0x80) balance += bytes[at + 1] >= 0x80 ? -2 : 1;
  });
  return balance > 0;
}

/** Signs that a code page is the wrong one: controls, symbols inside words, capitals after small letters. */
function oddities(text: string): number {
  const odd = /[\u0080-\u009f\p{Cs}]|\p{L}[\p{No}\p{So}\p{Sk}£¥±¿¡](?<![ -~])\p{L}|\p{Ll}(?![A-Z])\p{Lu}/gu;
  return text.match(odd)?.length ?? 0;
}

/** chardet's best guess among those that fit the bytes. It knows languages, but needs some lines of one. */
export function guessCodePage(bytes: Buffer): Codec {
  const sample = tellingLines(bytes);
  const latin = looksLatin(sample);
  const { analyse } = onDemand.require('chardet') as typeof Chardet;
  const western = codecFor(WESTERN);
  const candidates: [Codec, number][] = [[western, 0]];
  for (const { name: found, confidence } of analyse(sample)) {
    const name = found === 'ISO-8859-1' ? WESTERN : found.toLowerCase();
    const codec = name.startsWith('utf') || name === 'ascii' ? undefined : findCodec(name);
    if (!codec) continue;
    if (MULTI_BYTE.test(name)) {
      const fits = isWellFormed(codec.decode(sample).slice(0, -1));
      if (fits && (!latin || confidence > 5 * MERELY_POSSIBLE)) candidates.push([codec, confidence]);
    } else if (LATIN.test(name) === latin) {
      // Of the Latin code pages the Western one is by far the most common, so another must lead clearly.
      candidates.push([codec, name === WESTERN ? 1.5 * confidence + 10 : confidence]);
      if (name === 'iso-8859-2') candidates.push([codecFor('windows-1250'), confidence]);
    }
  }
  if (latin) candidates[0][1] = 15;
  const scored = candidates.map(([codec, confidence]) => ({
    codec,
    score: (confidence + 1) / (1 + oddities(codec.decode(sample))),
  }));
  return scored.reduce((best, each) => (each.score > best.score ? each : best)).codec;
}
