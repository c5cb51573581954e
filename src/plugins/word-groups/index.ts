import { definePlugin } from '../../buffer/index.js';
import type { Budget, BufferWith } from '../../buffer/index.js';
import { extendSelection, GroupScanner, moveCursor } from '../../kit/index.js';
import type { Motion } from '../../kit/index.js';
import { words } from '../words/index.js';
import { deleteGroups } from './deletion.js';

function motionOf(
  buffer: BufferWith<[typeof words]>,
  direction: 1 | -1,
  unit: 'group' | 'part',
  budget: Budget | undefined,
): Motion {
  return {
    edge: direction > 0 ? 'end' : 'start',
    target(from, count) {
      const scanner = new GroupScanner(buffer, buffer.GetWordDelimiters(), budget);
      const start = buffer.GetOffset(...from);
      let offset = start;
      for (let before = -1; count > 0 && offset !== before; count--) {
        before = offset;
        offset = scanner.edge(scanner.skipBlanks(offset, direction), direction, unit);
      }
      // From past the end of the text, a move right must not come back.
      return offset === start && direction > 0 ? from : buffer.GetPosition(offset);
    },
  };
}

/** Moves, selections and deletions by words and runs of punctuation, and by parts of names. */
export const wordGroups = definePlugin({
  name: 'wordGroups',
  requires: [words],
  commands: {
    /** Moves left past any blanks and one word or run of punctuation. */
    MoveGroupLeft(buffer, count?: number): boolean {
      return moveCursor(buffer, motionOf(buffer, -1, 'group', this.budget), count);
    },

    /** Extends the selection left past any blanks and one word or run of punctuation. */
    ExtendSelectionGroupLeft(buffer, count?: number): boolean {
      return extendSelection(buffer, motionOf(buffer, -1, 'group', this.budget), count);
    },

    /**
     * Deletes the word, run of punctuation or run of blanks before each cursor. A selection is deleted first,
     * and counts as one group.
     */
    DeleteGroupLeft(buffer, count: number = 1): void {
      deleteGroups(buffer, { direction: -1, unit: 'group', budget: this.budget }, count);
    },

    /** Moves right past any blanks and one word or run of punctuation. */
    MoveGroupRight(buffer, count?: number): boolean {
      return moveCursor(buffer, motionOf(buffer, 1, 'group', this.budget), count);
    },

    /** Extends the selection right past any blanks and one word or run of punctuation. */
    ExtendSelectionGroupRight(buffer, count?: number): boolean {
      return extendSelection(buffer, motionOf(buffer, 1, 'group', this.budget), count);
    },

    /**
     * Deletes the word, run of punctuation or run of blanks after each cursor. A selection is deleted first,
     * and counts as one group.
     */
    DeleteGroupRight(buffer, count: number = 1): void {
      deleteGroups(buffer, { direction: 1, unit: 'group', budget: this.budget }, count);
    },

    /** Moves left past any blanks and one part of a name, such as `camelCase` or `snake_case`. */
    MovePartLeft(buffer, count?: number): boolean {
      return moveCursor(buffer, motionOf(buffer, -1, 'part', this.budget), count);
    },

    /** Extends the selection left past any blanks and one part of a name, such as `camelCase` or `snake_case`. */
    ExtendSelectionPartLeft(buffer, count?: number): boolean {
      return extendSelection(buffer, motionOf(buffer, -1, 'part', this.budget), count);
    },

    /**
     * Deletes the part of a name before each cursor. A selection is deleted first, and counts as one part.
     */
    DeletePartLeft(buffer, count: number = 1): void {
      deleteGroups(buffer, { direction: -1, unit: 'part', budget: this.budget }, count);
    },

    /** Moves right past any blanks and one part of a name, such as `camelCase` or `snake_case`. */
    MovePartRight(buffer, count?: number): boolean {
      return moveCursor(buffer, motionOf(buffer, 1, 'part', this.budget), count);
    },

    /** Extends the selection right past any blanks and one part of a name, such as `camelCase` or `snake_case`. */
    ExtendSelectionPartRight(buffer, count?: number): boolean {
      return extendSelection(buffer, motionOf(buffer, 1, 'part', this.budget), count);
    },

    /** Deletes the part of a name after each cursor. A selection is deleted first, and counts as one part. */
    DeletePartRight(buffer, count: number = 1): void {
      deleteGroups(buffer, { direction: 1, unit: 'part', budget: this.budget }, count);
    },
  },
});
