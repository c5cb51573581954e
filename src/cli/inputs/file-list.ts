import { readFileSync } from 'node:fs';
import { reading } from './folders.js';

async function bytesOf(source: string): Promise<Buffer> {
  if (source !== '-') return reading(source, () => readFileSync(source));
  return Buffer.concat((await process.stdin.toArray()) as Buffer[]);
}

/** The names in the list of `--files-from`. Windows PowerShell writes such a list in UTF-16, with a byte-order mark. */
export async function namesIn(source: string, endWithNull: boolean): Promise<string[]> {
  const bytes = await bytesOf(source);
  const isWide = bytes[0] === 0xff && bytes[1] === 0xfe;
  const text = bytes.toString(isWide ? 'utf16le' : 'utf8').replace(/^\ufeff/, '');
  if (!endWithNull && text.includes('\0'))
    throw new Error('The list of --files-from has zero bytes. If they end its names, give -0.');
  return text.split(endWithNull ? '\0' : /\r?\n/).filter((name) => name !== '');
}
