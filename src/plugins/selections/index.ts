import { definePlugin } from '../../buffer/index.js';

/** The offsets at which some text starts and ends. */
export type OffsetRange = [from: number, to: number];

/** What a move does to the selection: it drops a transient one, leaves a persistent one, and extends one that is being marked. */
export type SelectionMode = 'transient' | 'persistent' | 'marking';

/** What plugins ask about a selection of any kind. `block` and `cursors` override the answers. */
export const selections = definePlugin({
  name: 'selections',
  queries: {
    /** The selected text as offsets in text order: one range for each cursor, or for each line of a vertical block. */
    GetSelectionRanges(buffer): OffsetRange[] {
      const ends = buffer.GetSelectionBoundaries();
      return ends ? [[buffer.GetOffset(ends[0], ends[1]), buffer.GetOffset(ends[2], ends[3])]] : [];
    },

    /** What a move does to the selection. */
    GetSelectionMode(): SelectionMode {
      return 'transient';
    },
  },
});
