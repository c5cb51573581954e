import { definePlugin } from '../../buffer/index.js';
import { checkOffsetRange } from '../../kit/index.js';
import type { OffsetRange } from '../../kit/index.js';

export type { OffsetRange };

/**
 * What moving the cursor does to the selection. A transient selection is dropped. A persistent one stays. One
 * that is being marked is extended.
 */
export type SelectionMode = 'transient' | 'persistent' | 'marking';

/**
 * Queries about a selection of any kind, for other plugins to use. The plugins `block` and `cursors` override
 * them.
 */
export const selections = definePlugin({
  name: 'selections',
  queries: {
    /**
     * Lists the selected text as ranges of offsets, in text order. There is one range for each cursor, or for
     * each line of a vertical block. Pass `from` and `to` to list only the ranges that touch that part.
     */
    GetSelectionRanges(buffer, from?: number, to?: number): OffsetRange[] {
      const window = checkOffsetRange(from, to);
      const ends = buffer.GetSelectionBoundaries();
      if (!ends) return [];
      const range: OffsetRange = [buffer.GetOffset(ends[0], ends[1]), buffer.GetOffset(ends[2], ends[3])];
      return range[0] <= window[1] && range[1] >= window[0] ? [range] : [];
    },

    /** What a move does to the selection. */
    GetSelectionMode(): SelectionMode {
      return 'transient';
    },
  },
});
