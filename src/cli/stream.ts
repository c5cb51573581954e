import { readFileSync } from 'node:fs';
import { openBytes } from '../index.js';
import type { FileBuffer, OpenBytesOptions, Plugin } from '../index.js';

export function openStream(descriptor: number, options: OpenBytesOptions<readonly Plugin[]>): FileBuffer {
  return openBytes(readFileSync(descriptor), options);
}
