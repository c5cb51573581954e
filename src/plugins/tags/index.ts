// Tags are line attributes, so they follow their lines, and undo brings back those of a deleted line.
import { check, definePlugin } from '../../buffer/index.js';
import type { BufferWith, TextBuffer } from '../../buffer/index.js';
import { selections } from '../selections/index.js';
import { Names } from './names.js';

const TAG = 'vipbuf.tag';

/** A name on a line. */
export interface NamedTag {
  /** The name. */
  readonly name: string;
  /** The line that has it now. */
  readonly line: number;
}

/** How `GotoNextTag` and `GotoPreviousTag` look. */
export interface GotoTagOptions {
  /** Goes on from the other end of the text. */
  readonly wrap?: boolean;
}

/** The first tagged line from `from` on. It looks in windows that double, so tags far away cost nothing. */
function firstTag(buffer: TextBuffer, from: number): number | undefined {
  for (let size = 1; Number.isSafeInteger(from + size); from += size, size *= 2) {
    const found = buffer.GetLinesWithAttribute(TAG, from, from + size);
    if (found.length > 0) return found[0];
  }
  return undefined;
}

/** The last tagged line before `to`. */
function lastTag(buffer: TextBuffer, to: number): number | undefined {
  for (let size = 1; to > 0; to -= size, size *= 2) {
    const found = buffer.GetLinesWithAttribute(TAG, Math.max(0, to - size), to);
    if (found.length > 0) return found.at(-1);
  }
  return undefined;
}

/** Treats the selection as any move does, or the next key would replace text that is far out of sight. */
function goTo(buffer: BufferWith<[typeof selections]>, line: number | undefined): boolean {
  if (line === undefined) return false;
  const mode = buffer.GetSelectionMode();
  if (mode === 'transient') buffer.ClearSelection();
  if (mode === 'marking') buffer.SetSelectionHead(line, 0);
  buffer.SetModificationPosition(line, 0);
  return true;
}

function wraps(options: GotoTagOptions | undefined): boolean {
  const { wrap = false } = check.options(options, 'The options', ['wrap']);
  return check.boolean(wrap, 'wrap');
}

/** Bookmarks on lines, plain or named. Setting one is no edit and no undo step. */
export const tags = definePlugin({
  name: 'tags',
  requires: [selections],
  traits: { FlipTagAtLine: { fails: 'never' }, ClearNamedTag: { fails: 'never' } },
  queries: {
    /** Whether a line, by default the position's, is tagged. */
    HasTagAtLine(buffer, line: number = buffer.GetModificationLine()): boolean {
      return buffer.GetLineAttribute(line, TAG) !== undefined;
    },

    /** The tagged lines from `from` up to but not including `to`, in order; by default all. */
    GetTaggedLines(buffer, from?: number, to?: number): number[] {
      return buffer.GetLinesWithAttribute(TAG, from, to);
    },

    /** The named tags, in the order of their lines. */
    GetNamedTags(buffer): NamedTag[] {
      return Names.of(buffer).list();
    },
  },
  commands: {
    /** Tags a line, by default the position's. */
    SetTagAtLine(buffer, line: number = buffer.GetModificationLine()): void {
      buffer.SetLineAttribute(line, TAG, true);
    },

    /** Takes the tag off a line, by default the position's. */
    ClearTagAtLine(buffer, line: number = buffer.GetModificationLine()): void {
      buffer.ClearLineAttribute(line, TAG);
    },

    /** Tags a line that has no tag and clears one that has, and says whether it is tagged now. */
    FlipTagAtLine(buffer, line: number = buffer.GetModificationLine()): boolean {
      const tagged = buffer.GetLineAttribute(line, TAG) === undefined;
      buffer.SetLineAttribute(line, TAG, tagged || undefined);
      return tagged;
    },

    /** Moves to the start of the next tagged line, and says whether there was one. */
    GotoNextTag(buffer, options?: GotoTagOptions): boolean {
      const wrap = wraps(options);
      const next = firstTag(buffer, buffer.GetModificationLine() + 1);
      return goTo(buffer, next ?? (wrap ? firstTag(buffer, 0) : undefined));
    },

    /** Moves to the start of the previous tagged line, and says whether there was one. */
    GotoPreviousTag(buffer, options?: GotoTagOptions): boolean {
      const wrap = wraps(options);
      const previous = lastTag(buffer, buffer.GetModificationLine());
      return goTo(buffer, previous ?? (wrap ? buffer.GetLinesWithAttribute(TAG).at(-1) : undefined));
    },

    /** Clears every tag, the named ones too. */
    ClearAllTags(buffer): void {
      for (const line of buffer.GetLinesWithAttribute(TAG)) buffer.ClearLineAttribute(line, TAG);
      Names.of(buffer).clear(this);
    },

    /** Gives a name to a line, by default the position's, and takes it from any other. O(log n). */
    AddNamedTag(buffer, name: string, line: number = buffer.GetModificationLine()): void {
      if (name === '') check.fail('The name', 'one character or more', name);
      Names.of(buffer).add(this, check.string(name, 'The name'), line);
    },

    /** Removes a named tag, and says whether there was one. O(log n). */
    ClearNamedTag(buffer, name: string): boolean {
      return Names.of(buffer).remove(this, check.string(name, 'The name'));
    },

    /** Moves to the start of the line with this name, and says whether there was one. O(log n). */
    GotoNamedTag(buffer, name: string): boolean {
      return goTo(buffer, Names.of(buffer).lineOf(check.string(name, 'The name')));
    },
  },
});
