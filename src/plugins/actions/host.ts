import { standard } from '../../buffer/index.js';
import type { BufferWith } from '../../buffer/index.js';
import type { bracketPairs } from '../bracket-pairs/index.js';
import type { comments } from '../comments/index.js';
import type { moreCursors } from '../more-cursors/index.js';
import type { rewriting } from '../rewriting/index.js';
import type { clipboard } from '../clipboard/index.js';
import type { indent } from '../indent/index.js';
import type { lines } from '../lines/index.js';
import type { selectOccurrences } from '../select-occurrences/index.js';
import type { tags } from '../tags/index.js';
import type { view } from '../view/index.js';
import type { wordGroups } from '../word-groups/index.js';

/** A buffer with the plugins whose commands the standard actions run. */
export type Host = BufferWith<
  [
    typeof view,
    typeof clipboard,
    typeof indent,
    typeof lines,
    typeof selectOccurrences,
    typeof tags,
    typeof wordGroups,
    typeof bracketPairs,
    typeof comments,
    typeof moreCursors,
    typeof rewriting,
  ]
>;

/** The name by which to run a standard command, which is another if the program has taken this one. */
export function standardName(buffer: Host, name: string): string {
  return (Reflect.get(standard(buffer), name) as { name: string }).name;
}
