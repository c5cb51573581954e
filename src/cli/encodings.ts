import { isAscii } from 'node:buffer';
import { openBytes } from '../index.js';
import type { FileBuffer } from '../index.js';
import { codeOf } from './terminal.js';

/** What ISO 2022 writes to switch to Japanese, Korean or Chinese. Terminals' colour codes have none of these. */
const SHIFT = /^(?:\$[@AB]|\$[()*+][@-Q]|\([IJ])/;
const ESC = 0x1b;

const encoded = new Map<string, Buffer | undefined>();

/** Nothing if the encoding cannot hold the text. */
export function encode(text: string, encoding: string): Buffer | undefined {
  const key = `${encoding} ${text}`;
  if (encoded.has(key)) return encoded.get(key);
  const buffer = openBytes(new Uint8Array(), { encoding });
  try {
    buffer.Insert(text);
    encoded.set(key, Buffer.concat([...buffer.Bytes()]));
  } catch (error) {
    if (codeOf(error) !== 'UNENCODABLE') throw error;
    encoded.set(key, undefined);
  } finally {
    buffer.Close();
  }
  return encoded.get(key);
}

/** ISO 2022 writes other scripts with the bytes of ASCII letters, which an edit would match and damage. */
export function isIso2022(buffer: FileBuffer): boolean {
  const { encoding, lazy } = buffer.GetFileInfo();
  if (/^utf-(16|32)/.test(encoding)) return false;
  for (const part of buffer.Bytes()) {
    const bytes = Buffer.from(part.buffer, part.byteOffset, part.length);
    let at = bytes.indexOf(ESC);
    if (at >= 0 && !isAscii(bytes)) return false;
    for (; at >= 0; at = bytes.indexOf(ESC, at + 1))
      if (SHIFT.test(bytes.toString('latin1', at + 1, at + 4))) return true;
    // Reading all of a big file twice would slow every run on one.
    if (lazy) break;
  }
  return false;
}
