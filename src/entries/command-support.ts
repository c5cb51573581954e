// What the command needs beside the public API. The package does not export it.
export { PlainFiles } from '../plugins/file/save/plain.js';
export { mayBeCompanion } from '../storage/companions.js';
export { countOf, withBreaks, withEndings } from '../storage/encoding/format.js';
export { utf8 } from '../storage/encoding/utf8.js';
export type { PlainFile } from '../storage/plain-file.js';
export { MAX_NEEDLE_SIZE, scanner, WINDOW_SIZE } from '../storage/store/scan.js';
