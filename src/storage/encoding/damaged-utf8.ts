// Tells UTF-8 with some bad bytes from text in a code page, which forms valid sequences only by chance.
import { sequenceAt } from './utf8.js';

const FEW_BAD_BYTES = 4;
const MANY_CHARACTERS = 12;

/** With `possibly`, a code page that reads well is the better guess. With `probably`, it comes second. */
export type Utf8Verdict = 'surely' | 'probably' | 'possibly' | 'no';

export function judgeAsUtf8(bytes: Buffer): Utf8Verdict {
  const characters = { good: 0, bad: 0 };
  const lines = { good: 0, bad: 0 };
  let line: 'good' | 'bad' | undefined;
  let debris = false;
  let typical = 0;
  for (let at = 0; at <= bytes.length; at++) {
    if (bytes[at] >= 0x80) {
      const length = sequenceAt(bytes, at);
      characters[length > 0 ? 'good' : 'bad']++;
      line = length > 0 ? (line ?? 'good') : 'bad';
      debris ||= length === 0 && isDebris(bytes, at);
      if (length > 0 && isTypical(bytes, at, length)) typical++;
      at += Math.max(0, length - 1);
    } else if (line && (bytes[at] === 0x0a || bytes[at] === 0x0d || at === bytes.length)) {
      lines[line]++;
      line = undefined;
    }
  }
  const { good, bad } = characters;
  if (good >= MANY_CHARACTERS && good >= 4 * bad) return 'surely';
  const fewBad = bad <= FEW_BAD_BYTES;
  if (!(fewBad && (good > 0 || debris)) && good < bad && 2 * lines.good < lines.bad) return 'no';
  return typical > 0 || good > 2 * bad || good + bad < 3 ? 'probably' : 'possibly';
}

/** A Western letter, a punctuation mark or an emoji between ASCII characters, as chance seldom makes. */
function isTypical(bytes: Buffer, at: number, length: number): boolean {
  const isAlone = !(bytes[at - 1] >= 0x80) && !(bytes[at + length] >= 0x80);
  return isAlone && [0xc2, 0xc3, 0xe2, 0xf0].includes(bytes[at]);
}

/** A byte that Western text would hardly hold there: one of a mark, or the start of a cut character. */
function isDebris(bytes: Buffer, at: number): boolean {
  const next = bytes[at + 1] ?? 0;
  if (bytes[at] === 0xc2 || bytes[at] === 0xc3) return next < 0x41;
  // Beside a letter, 0xFE is the Turkish ş or the Romanian ţ.
  if (bytes[at] === 0xfe) return !/[a-z]/i.test(String.fromCharCode(bytes[at - 1] ?? 0, next));
  return bytes[at] === 0xff || (bytes[at] === 0xe2 && next === 0x80) || (bytes[at] === 0xf0 && next === 0x9f);
}
