// What the sandbox needs of the engine to run a macro's calls in batches. The package does not export it.
import { ENGINE } from '../api/internals.js';
import type { TextBuffer } from '../api/text-buffer.js';

export { setLines } from './set-lines.js';

/** Whether a plugin may add edits to each command, through `beforeCommit`. */
export function isAmended(buffer: TextBuffer): boolean {
  return buffer[ENGINE].amenders.length > 0;
}
