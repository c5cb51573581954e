// Tags are line attributes, so they follow their lines, and undo brings back those of a deleted line.
import { check, definePlugin } from '../../buffer/index.js';
import type { BufferWith, TextBuffer } from '../../buffer/index.js';
import { selections } from '../selections/index.js';
import { classFirst, isNumeral, nameWithClass, tagOf, taggedLine } from './classes.js';
import { Names } from './names.js';

/** A name on a line. */
export interface NamedTag {
  /** The name. */
  readonly name: string;
  /** The line that has it now. */
  readonly line: number;
}

/** The options of `GotoNextTag` and `GotoPreviousTag`. */
export interface GotoTagOptions {
  /** Continues from the other end of the text if there is no further tag. */
  readonly wrap?: boolean;
}

/** The first tagged line from `from` on. It looks in windows that double, so tags far away cost nothing. */
function firstTag(buffer: TextBuffer, tag: string, from: number): number | undefined {
  for (let size = 1; Number.isSafeInteger(from + size); from += size, size *= 2) {
    const found = buffer.GetLinesWithAttribute(tag, from, from + size);
    if (found.length > 0) return found[0];
  }
  return undefined;
}

/** The last tagged line before `to`. */
function lastTag(buffer: TextBuffer, tag: string, to: number): number | undefined {
  for (let size = 1; to > 0; to -= size, size *= 2) {
    const found = buffer.GetLinesWithAttribute(tag, Math.max(0, to - size), to);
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

/**
 * Bookmarks on lines, with or without a name. Setting a tag is not an edit, and adds no undo step. Each
 * function takes an optional class as its first argument, as in `SetTagAtLine('error', 1)`. Classes are
 * independent of each other. Tags without a class form a class of their own.
 */
export const tags = definePlugin({
  name: 'tags',
  requires: [selections],
  traits: { FlipTagAtLine: { fails: 'never' }, ClearNamedTag: { fails: 'never' } },
  queries: {
    /**
     * Returns whether a line is tagged. The default is the cursor's line. You can pass a class as the first
     * argument.
     */
    HasTagAtLine(buffer, classOrLine?: string | number, line?: number): boolean {
      return buffer.GetLineAttribute(...taggedLine(buffer, classOrLine, line)) !== undefined;
    },

    /**
     * Lists the tagged lines in order, from `from` up to but not including `to`. The default is the whole
     * text. You can pass a class as the first argument.
     */
    GetTaggedLines(buffer, classOrFrom?: string | number, fromOrTo?: number, to?: number): number[] {
      const [tagClass, ...range] = classFirst<number>(classOrFrom, fromOrTo, to);
      return buffer.GetLinesWithAttribute(tagOf(tagClass), range[0], range[1]);
    },

    /** Lists the named tags in the order of their lines. Pass a class to list that class's tags. */
    GetNamedTags(buffer, tagClass?: string): NamedTag[] {
      return Names.of(buffer, tagOf(tagClass)).list();
    },
  },
  commands: {
    /** Tags a line. The default is the cursor's line. You can pass a class as the first argument. */
    SetTagAtLine(buffer, classOrLine?: string | number, line?: number): void {
      buffer.SetLineAttribute(...taggedLine(buffer, classOrLine, line), true);
    },

    /**
     * Removes the tag from a line. The default is the cursor's line. You can pass a class as the first
     * argument.
     */
    ClearTagAtLine(buffer, classOrLine?: string | number, line?: number): void {
      buffer.ClearLineAttribute(...taggedLine(buffer, classOrLine, line));
    },

    /**
     * Toggles the tag on a line. Returns whether the line is now tagged. You can pass a class as the first
     * argument.
     */
    FlipTagAtLine(buffer, classOrLine?: string | number, line?: number): boolean {
      const place = taggedLine(buffer, classOrLine, line);
      const tagged = buffer.GetLineAttribute(...place) === undefined;
      buffer.SetLineAttribute(...place, tagged || undefined);
      return tagged;
    },

    /**
     * Moves to the start of the next tagged line. Returns whether there was one. You can pass a class as the
     * first argument.
     */
    GotoNextTag(buffer, classOrOptions?: string | GotoTagOptions, options?: GotoTagOptions): boolean {
      const [tagClass, how] = classFirst<GotoTagOptions>(classOrOptions, options);
      const [tag, wrap] = [tagOf(tagClass), wraps(how)];
      const next = firstTag(buffer, tag, buffer.GetModificationLine() + 1);
      return goTo(buffer, next ?? (wrap ? firstTag(buffer, tag, 0) : undefined));
    },

    /**
     * Moves to the start of the previous tagged line. Returns whether there was one. You can pass a class as
     * the first argument.
     */
    GotoPreviousTag(buffer, classOrOptions?: string | GotoTagOptions, options?: GotoTagOptions): boolean {
      const [tagClass, how] = classFirst<GotoTagOptions>(classOrOptions, options);
      const [tag, wrap] = [tagOf(tagClass), wraps(how)];
      const previous = lastTag(buffer, tag, buffer.GetModificationLine());
      return goTo(buffer, previous ?? (wrap ? buffer.GetLinesWithAttribute(tag).at(-1) : undefined));
    },

    /**
     * Removes all tags of a class, including the named ones. With no class, it removes the tags that have
     * none.
     */
    ClearAllTags(buffer, tagClass?: string): void {
      // As a listener, it may be handed an event.
      const tag = tagOf(classFirst(tagClass)[0]);
      for (const line of buffer.GetLinesWithAttribute(tag)) buffer.ClearLineAttribute(line, tag);
      Names.of(buffer, tag).clear(this);
    },

    /**
     * Puts a named tag on a line, by default the cursor's. If another line has that name, the tag moves. You
     * can pass a class as the first argument. O(log n).
     */
    AddNamedTag(buffer, classOrName: string, nameOrLine?: string | number, line?: number): void {
      const [tag, name] = nameWithClass(classOrName, nameOrLine);
      if (name === '') check.fail('The name', 'one character or more', name);
      const isName = typeof nameOrLine === 'string' && (line !== undefined || !isNumeral(nameOrLine));
      const given = isName ? line : (nameOrLine as number | undefined);
      Names.of(buffer, tag).add(this, name, given === undefined ? buffer.GetModificationLine() : given);
    },

    /**
     * Removes a named tag. Returns whether there was one. You can pass a class as the first argument.
     * O(log n).
     */
    ClearNamedTag(buffer, classOrName: string, name?: string): boolean {
      const [tag, sought] = nameWithClass(classOrName, name);
      return Names.of(buffer, tag).remove(this, sought);
    },

    /**
     * Moves to the start of the line with this named tag. Returns whether there was one. You can pass a class
     * as the first argument. O(log n).
     */
    GotoNamedTag(buffer, classOrName: string, name?: string): boolean {
      const [tag, sought] = nameWithClass(classOrName, name);
      return goTo(buffer, Names.of(buffer, tag).lineOf(sought));
    },
  },
});
