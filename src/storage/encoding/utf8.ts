import { isAscii, isUtf8, transcode } from 'node:buffer';
import { encodeEscaped, ESCAPE } from './codec.js';
import type { Codec } from './codec.js';

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The length of the valid character at `at`, or 0. Overlong forms and surrogates are not valid. */
export function sequenceAt(bytes: Buffer, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  const second = bytes[at + 1];
  if (lead < 0xc2 || lead > 0xf4 || !isContinuation(second)) return 0;
  if (lead < 0xe0) return 2;
  if (!isContinuation(bytes[at + 2])) return 0;
  if (lead < 0xf0) return (lead === 0xe0 && second < 0xa0) || (lead === 0xed && second > 0x9f) ? 0 : 3;
  if (!isContinuation(bytes[at + 3])) return 0;
  return (lead === 0xf0 && second < 0x90) || (lead === 0xf4 && second > 0x8f) ? 0 : 4;
}

/** A binary file is all damage, so this makes no string for each bad byte. */
function decodeDamaged(bytes: Buffer): string {
  const units = Buffer.allocUnsafe(2 * bytes.length);
  let size = 0;
  const put = (unit: number): void => {
    units[size++] = unit;
    units[size++] = unit >> 8;
  };
  for (let at = 0; at < bytes.length;) {
    const length = sequenceAt(bytes, at);
    const lead = bytes[at++];
    let code = length === 0 ? ESCAPE + lead : length === 1 ? lead : lead & (0x7f >> length);
    for (let more = length - 1; more > 0; more--) code = (code << 6) | (bytes[at++] & 0x3f);
    if (code > 0xffff) put(0xd7c0 + (code >> 10));
    put(code > 0xffff ? 0xdc00 | (code & 0x3ff) : code);
  }
  return units.toString('utf16le', 0, size);
}

export const utf8: Codec = {
  name: 'utf-8',
  family: {},
  width: 1,
  bom: Buffer.from([0xef, 0xbb, 0xbf]),
  decode(bytes) {
    if (isAscii(bytes)) return bytes.toString('latin1');
    if (!isUtf8(bytes)) return decodeDamaged(bytes);
    // Several times faster than V8's decoder. A Node built without ICU lacks it.
    return transcode ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le') : bytes.toString();
  },
  encode: (text) => encodeEscaped(text, (valid) => Buffer.from(valid)),
  boundary(bytes, near) {
    let at = near;
    while (at < near + 3 && isContinuation(bytes[at])) at++;
    return at;
  },
  quirks: () => [],
};
