// UTF-16 and UTF-32. Each byte of an invalid code unit is escaped, and so is a last, partial one.
import { encodeEscaped, escapedByte, escapeOf, isWellFormed, loneSurrogatesIn } from './codec.js';
import type { Codec, Quirk } from './codec.js';

const escapeAll = (bytes: Buffer): string => Array.from(bytes, escapeOf).join('');

function wide(
  name: string,
  width: number,
  decodeUnits: (bytes: Buffer) => string,
  encodeValid: (text: string) => Buffer,
  continues: (bytes: Buffer, at: number) => boolean,
): Codec {
  const decode = (bytes: Buffer): string => {
    const whole = bytes.length - (bytes.length % width);
    return decodeUnits(bytes.subarray(0, whole)) + escapeAll(bytes.subarray(whole));
  };
  // A stray byte would shift every unit after it, and a few together might become a character.
  const staysInvalid = (bytes: Buffer, isLast: boolean): boolean =>
    (isLast || bytes.length % width === 0) && decode(bytes) === escapeAll(bytes);
  return {
    name,
    family: {},
    width,
    bom: encodeValid('\ufeff'),
    decode,
    encode: (text) => encodeEscaped(text, encodeValid, staysInvalid),
    boundary(bytes, near) {
      const at = Math.ceil(near / width) * width;
      return at + width <= bytes.length && continues(bytes, at) ? at + width : at;
    },
    quirks(_, text) {
      const quirks: Quirk[] = [];
      for (const { 0: run, index } of loneSurrogatesIn(text)) {
        for (let at = index; at < index + run.length; at++) {
          quirks.push([at, 1, Buffer.of(escapedByte(text.charCodeAt(at)))]);
        }
      }
      return quirks;
    },
  };
}

function utf16(name: string, bigEndian: boolean): Codec {
  return wide(
    name,
    2,
    (bytes) => {
      const text = (bigEndian ? Buffer.from(bytes).swap16() : bytes).toString('utf16le');
      if (isWellFormed(text)) return text;
      return text.replace(/\p{Cs}/gu, (_, at: number) => escapeAll(bytes.subarray(2 * at, 2 * at + 2)));
    },
    (text) => (bigEndian ? Buffer.from(text, 'utf16le').swap16() : Buffer.from(text, 'utf16le')),
    (bytes, at) => (bytes[bigEndian ? at : at + 1] & 0xfc) === 0xdc,
  );
}

function utf32(name: string, bigEndian: boolean): Codec {
  return wide(
    name,
    4,
    (bytes) => {
      let text = '';
      for (let at = 0; at < bytes.length; at += 4) {
        const code = bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
        const valid = code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
        text += valid ? String.fromCodePoint(code) : escapeAll(bytes.subarray(at, at + 4));
      }
      return text;
    },
    (text) => {
      const bytes = Buffer.allocUnsafe(4 * text.length);
      let size = 0;
      for (const character of text) size = bytes.writeUInt32LE(character.codePointAt(0) as number, size);
      return bigEndian ? bytes.subarray(0, size).swap32() : bytes.subarray(0, size);
    },
    () => false,
  );
}

export const utf16le: Codec = utf16('utf-16le', false);
export const utf16be: Codec = utf16('utf-16be', true);
export const utf32le: Codec = utf32('utf-32le', false);
export const utf32be: Codec = utf32('utf-32be', true);
