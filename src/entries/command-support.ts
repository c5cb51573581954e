// What the command needs beside the public API. The package does not export it.
export { commitStagedSavesAsync } from '../plugins/file/save/batch.js';
export { PlainFiles } from '../plugins/file/save/plain.js';
export { mayBeCompanion } from '../storage/companions.js';
export { otherDeclaredName } from '../storage/encoding/declared.js';
export { countOf, withBreaks, withEndings } from '../storage/encoding/format.js';
export { utf8 } from '../storage/encoding/utf8.js';
export { LARGEST_PLAIN_FILE } from '../storage/plain-file.js';
export type { PlainFile } from '../storage/plain-file.js';
export { MOST_AT_ONCE } from '../storage/save/commit/sync-all.js';
export { Skimmer } from '../storage/skim.js';
export { isKnownValid } from '../storage/store/chunk.js';
export { DEFAULT_LAZY_ABOVE } from '../storage/store/load.js';
export { MAX_NEEDLE_SIZE, scanner, WINDOW_SIZE } from '../storage/store/scan.js';
