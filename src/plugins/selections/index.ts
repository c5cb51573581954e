import { definePlugin } from '../../buffer/index.js';
import { checkOffsetRange } from '../../kit/index.js';
import type { OffsetRange } from '../../kit/index.js';

export type { OffsetRange };

/** What a move does to the selection: it drops a transient one, leaves a persistent one, and extends one that is being marked. */
export type SelectionMode = 'transient' | 'persistent' | 'marking';

/** What plugins ask about a selection of any kind. `block` and `cursors` override the answers. */
export const selections = definePlugin({
  name: 'selections',
  queries: {
    /** The selected text as offsets in text order, one range a cursor or a vertical block's line; or just those that touch `from` to `to`. */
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
