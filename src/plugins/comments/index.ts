import { definePlugin, standard } from '../../buffer/index.js';
import { highlight } from '../highlight/index.js';
import { lines } from '../lines/index.js';
import { textOfLines, selectedTexts, toggleBlocks } from './blocks.js';
import { toggleLines } from './lines.js';
import { lineSpansAtCursors } from '../../kit/index.js';

/** Turns code into comments and back, with the tokens of the syntax rules. */
export const comments = definePlugin({
  name: 'comments',
  requires: [lines, highlight],
  commands: {
    /**
     * Comments out the lines of every cursor. If they are all comments already, it uncomments them. A
     * language without line comments gets a block comment around the lines. Returns false if the syntax rules
     * have no comments.
     */
    ToggleLineComment(buffer): boolean {
      const { lineComments, blockComments } = standard(buffer).GetCommentTokens();
      const spans = lineSpansAtCursors(buffer);
      if (lineComments.length > 0) toggleLines(buffer, spans, lineComments, this.budget);
      else if (blockComments.length > 0) toggleBlocks(buffer, textOfLines(buffer, spans), blockComments);
      return lineComments.length + blockComments.length > 0;
    },

    /**
     * Puts a block comment around every selection, or removes it. Returns false if the syntax rules have no
     * block comments.
     */
    ToggleBlockComment(buffer): boolean {
      const { blockComments } = standard(buffer).GetCommentTokens();
      if (blockComments.length > 0) toggleBlocks(buffer, selectedTexts(buffer), blockComments);
      return blockComments.length > 0;
    },
  },
});
