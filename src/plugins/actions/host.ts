import type { BufferWith } from '../../buffer/index.js';
import type { clipboard } from '../clipboard/index.js';
import type { indent } from '../indent/index.js';
import type { lines } from '../lines/index.js';
import type { selectOccurrences } from '../select-occurrences/index.js';
import type { tags } from '../tags/index.js';
import type { view } from '../view/index.js';

/** A buffer with the plugins whose commands the standard actions run. */
export type Host = BufferWith<
  [typeof view, typeof clipboard, typeof indent, typeof lines, typeof selectOccurrences, typeof tags]
>;
