import { check, definePlugin, SelectionSet, standard } from '../../buffer/index.js';
import type { BufferWith, RangeHandle } from '../../buffer/index.js';
import { isSelectionLeftBehind } from '../../kit/index.js';
import { highlight } from '../highlight/index.js';
import { indent } from '../indent/index.js';

/** The option of `createBuffer` that `bracketPairs` reads. */
export interface BracketPairsOptions {
  /** Adds the closing bracket or quote when the opening one is typed. */
  readonly closeBrackets?: boolean;
}

type Host = BufferWith<[typeof highlight, typeof indent]>;

const CLOSERS = new Map(['()', '[]', '{}', '""', "''", '``'].map((pair) => [pair[0], pair[1]]));

/** A pair is opened only before these, or at the end of the text. */
const MAY_FOLLOW = /^[\s)\]}>;:,.]?$/;

/** The layer that marks the closers which were added for the user. Only those are typed over. */
const ADDED = '.vipbuf.closers';

function around(buffer: Host): { offset: number; before: string; after: string } {
  const [line, character] = buffer.GetModificationPosition();
  const offset = buffer.GetOffset(line, character);
  const isPastEnd = buffer.GetPosition(offset)[1] < character;
  return {
    offset,
    before: isPastEnd ? ' ' : buffer.GetText(buffer.GetPreviousCharacterOffset(offset), offset),
    after: buffer.GetText(offset, buffer.ClampOffset(offset + 1)),
  };
}

function addedCloserAt(buffer: Host, offset: number): RangeHandle | undefined {
  const near = standard(buffer).GetRanges({ layer: ADDED, from: offset, to: offset });
  return near.find(({ from, to }) => from === offset && to === offset + 1);
}

/** A closer is the user's own once no cursor is in its line. */
function forgetLeftClosers(buffer: Host): void {
  const cursors = SelectionSet.focused(buffer);
  const lines = new Set(cursors.get().map(({ head }) => buffer.GetPosition(head)[0]));
  for (const range of standard(buffer).GetRanges({ layer: ADDED })) {
    if (range.from === range.to || !lines.has(buffer.GetPosition(range.from as number)[0])) range.remove();
  }
}

function wrapSelection(buffer: Host, opener: string, closer: string): void {
  const cursors = SelectionSet.focused(buffer);
  const [{ anchor, head }] = cursors.get();
  buffer.ApplyChanges([
    { from: Math.min(anchor, head), insert: opener },
    { from: Math.max(anchor, head), insert: closer },
  ]);
  cursors.set([{ anchor: anchor + 1, head: head + 1 }]);
}

function typeAtCursor(buffer: Host, text: string): void {
  const closer = CLOSERS.get(text);
  if (!buffer.IsSelectionEmpty() && !isSelectionLeftBehind(buffer)) {
    const isStream = (SelectionSet.focused(buffer).blockType ?? 'stream') === 'stream';
    return closer && isStream ? wrapSelection(buffer, text, closer) : buffer.Insert(text);
  }
  const { offset, before, after } = around(buffer);
  const added = after === text && addedCloserAt(buffer, offset);
  if (added) {
    added.remove();
    return buffer.SetModificationPosition(...buffer.GetPosition(offset + 1));
  }
  // A quote after a letter is an apostrophe or ends a string.
  const isLoneQuote = (): boolean =>
    before === text ||
    /[\p{L}\p{N}\\]/u.test(before) ||
    standard(buffer).GetSyntaxContext(offset, 'cursor') !== undefined;
  const closes = closer !== undefined && MAY_FOLLOW.test(after) && !(closer === text && isLoneQuote());
  buffer.Insert(text);
  if (!closes) return;
  const inside = around(buffer).offset;
  buffer.Replace(inside, inside, closer);
  standard(buffer).AddRange(inside, inside + 1, { layer: ADDED });
}

/** Closes brackets and quotes as they are typed. Keys use it while the option `closeBrackets` is on. */
export const bracketPairs = definePlugin({
  name: 'bracketPairs',
  requires: [highlight, indent],
  state: ({ closeBrackets = false }: BracketPairsOptions) => ({
    on: check.boolean(closeBrackets, 'closeBrackets'),
  }),
  traits: {
    SetCloseBrackets: { fails: 'never' },
    InsertClosingBrackets: { fails: 'never' },
    BackspaceOverPair: { fails: 'never' },
  },
  queries: {
    /** Whether keys close brackets and quotes. */
    GetCloseBrackets(): boolean {
      return this.state.on;
    },
  },
  commands: {
    /** Sets whether keys close brackets and quotes. `Insert` never does. */
    SetCloseBrackets(_buffer, on: boolean): void {
      this.setState({ on: check.boolean(on, 'The setting') });
    },

    /**
     * Types a key at every cursor, and closes brackets and quotes. An opening one gets its closer, or wraps
     * the selection. Typing a closer that was added in this way moves over it.
     */
    InsertClosingBrackets(buffer, text: string): void {
      const isPlain = check.string(text, 'The text').length !== 1 || buffer.GetOvertype();
      if (CLOSERS.has(text) || ')]}'.includes(text)) forgetLeftClosers(buffer);
      SelectionSet.focused(buffer).forEach(() =>
        isPlain ? buffer.Insert(text) : typeAtCursor(buffer, text),
      );
    },

    /** Like `Backspace` at every cursor, but between two brackets or quotes that make an empty pair it deletes both. */
    BackspaceOverPair(buffer): void {
      SelectionSet.focused(buffer).forEach(() => {
        const { offset, before, after } = around(buffer);
        const isPair = CLOSERS.get(before) === after && (before !== after || addedCloserAt(buffer, offset));
        if (isPair && buffer.IsSelectionEmpty()) buffer.Replace(offset - 1, offset + 1, '');
        else buffer.Backspace();
      });
    },
  },
});
