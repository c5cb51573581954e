import { check, definePlugin, VipbufError } from '../../buffer/index.js';
import type { PluginContext } from '../../buffer/index.js';
import { cursors } from '../cursors/index.js';
import { cursorLines, lineEntry, paste, plainEntry, takeSelected, textOf, withEntry } from './entries.js';
import type { Entries, Host } from './entries.js';
import { HostClipboard } from './host-clipboard.js';
import type { ClipboardAdapter } from './host-clipboard.js';

/** The options of the `clipboard` plugin. */
export interface ClipboardOptions {
  /** The host's clipboard, which `Cut` and `Copy` write and `Paste` reads. */
  readonly clipboard?: ClipboardAdapter;
}

/** Names a clipboard. A whole number is the same name as its digits. */
export type ClipboardName = string | number;

export interface State {
  /** Changed in place, as a copy for each change would be quadratic. `store` sees to the rollback. */
  clipboards: Map<string, Entries> | undefined;
}

export type Context = PluginContext<State, HostClipboard>;

/** The clipboard of `Cut`, `Copy` and `Paste`, and of the other commands when they get no name. */
const DEFAULT_NAME = 'default';
/** The most clipboards that may hold something. */
const MAX_CLIPBOARDS = 10_000;
/** About the memory of an entry without its text, in UTF-16 units. */
const UNITS_PER_ENTRY = 64;

function keyOf(name: ClipboardName = DEFAULT_NAME): string {
  if (Number.isSafeInteger(name) || (typeof name === 'string' && name !== '')) return String(name);
  return check.fail("The clipboard's name", 'a string that is not empty, or a whole number', name);
}

function entriesOf(context: Context, name?: ClipboardName): Entries | undefined {
  const key = keyOf(name);
  return context.state.clipboards?.get(key);
}

function store(context: Context, name: ClipboardName | undefined, entries: Entries | undefined): void {
  const key = keyOf(name);
  const clipboards = context.state.clipboards ?? new Map<string, Entries>();
  const put = (value: Entries | undefined): unknown =>
    value ? clipboards.set(key, value) : clipboards.delete(key);
  const old = clipboards.get(key);
  context.onRollback(() => put(old));
  put(entries);
  check.count(clipboards.size, 'The number of clipboards', 0, MAX_CLIPBOARDS);
  context.budget?.spend(key.length + UNITS_PER_ENTRY);
  if (!context.state.clipboards) context.setState({ clipboards });
}

function withText(
  context: Context,
  entries: Entries | undefined,
  text: string | readonly string[],
): Entries | undefined {
  const isList = Array.isArray(text);
  for (const each of (isList ? text : [text]) as readonly unknown[]) {
    const part = check.string(each, isList ? 'Each part of the text' : 'The text');
    context.budget?.spend(part.length + (isList ? UNITS_PER_ENTRY : 0));
    entries = withEntry(entries, plainEntry(part));
  }
  return entries;
}

function appendLines(context: Context, buffer: Host, name: ClipboardName | undefined, lines: number[]): void {
  for (const line of lines) {
    store(context, name, withEntry(entriesOf(context, name), lineEntry(buffer, line, context.budget)));
  }
}

function storeSelected(
  context: Context,
  buffer: Host,
  name: ClipboardName | undefined,
  { append = false, remove = false },
): Entries | undefined {
  const earlier = entriesOf(context, name);
  const last = takeSelected(buffer, remove, context.budget);
  const entries = last && withEntry(append ? earlier : undefined, last);
  if (entries) store(context, name, entries);
  return entries;
}

function shareSelected(context: Context, buffer: Host, remove: boolean): boolean {
  const entries = storeSelected(context, buffer, DEFAULT_NAME, { remove });
  if (entries) context.local.offer(context, entries);
  return entries !== undefined;
}

/** Named clipboards, and `Cut`, `Copy` and `Paste`. They keep the block type, and copying big text copies nothing. */
export const clipboard = definePlugin({
  name: 'clipboard',
  requires: [cursors],
  traits: { Cut: { fails: 'never' }, Copy: { fails: 'never' }, Paste: { fails: 'never' } },
  state: (): State => ({ clipboards: undefined }),
  local: (options: ClipboardOptions): HostClipboard => new HostClipboard(options.clipboard),
  commands: {
    /**
     * Copies the selection to the default clipboard and to the host's clipboard. Returns whether anything was
     * selected.
     */
    Copy(this: Context, buffer: Host): boolean {
      return shareSelected(this, buffer, false);
    },

    /** Like `Copy`, but it also deletes the selected text. */
    Cut(this: Context, buffer: Host): boolean {
      return shareSelected(this, buffer, true);
    },

    /**
     * Pastes at every cursor. It inserts `text` if given, and the clipboard's contents otherwise. CRLF and CR
     * become line breaks. Returns whether there was anything to paste.
     */
    Paste(this: Context, buffer: Host, text?: string): boolean {
      if (text !== undefined) check.string(text, 'The text');
      const entries = this.local.choose(entriesOf(this), text, this.budget);
      if (entries) paste(buffer, entries, this.budget);
      return entries !== undefined;
    },

    /** Replaces a clipboard's contents with the selected text. Returns whether anything was selected. */
    CopySelectionToClipboard(this: Context, buffer: Host, name?: ClipboardName): boolean {
      return storeSelected(this, buffer, name, {}) !== undefined;
    },

    /** Appends the selected text to a clipboard. Returns whether anything was selected. */
    AppendSelectionToClipboard(this: Context, buffer: Host, name?: ClipboardName): boolean {
      return storeSelected(this, buffer, name, { append: true }) !== undefined;
    },

    /** Deletes the selected text, and appends it to a clipboard. Returns whether anything was selected. */
    YankSelectionToClipboard(this: Context, buffer: Host, name?: ClipboardName): boolean {
      return storeSelected(this, buffer, name, { append: true, remove: true }) !== undefined;
    },

    /** Inserts a clipboard's contents, unconverted, at every cursor. Selected text is replaced. */
    InsertClipboardContents(this: Context, buffer: Host, name?: ClipboardName): void {
      paste(buffer, entriesOf(this, name), this.budget);
    },

    /** Replaces a clipboard's contents with text. Each string of an array is an entry. */
    SetClipboardContents(
      this: Context,
      _buffer: Host,
      name: ClipboardName,
      text: string | readonly string[],
    ): void {
      store(this, name, withText(this, undefined, text));
    },

    /** Adds text to the end of a clipboard. Each string of an array is an entry. */
    AppendToClipboardContents(
      this: Context,
      _buffer: Host,
      name: ClipboardName,
      text: string | readonly string[],
    ): void {
      store(this, name, withText(this, entriesOf(this, name), text));
    },

    /** Adds each cursor's line, with its break, to the end of a clipboard. */
    AppendCurrentLineToClipboardContents(this: Context, buffer: Host, name?: ClipboardName): void {
      appendLines(this, buffer, name, cursorLines(buffer));
    },

    /**
     * Deletes a line, and appends it to a clipboard with its line break. The default is each cursor's line.
     */
    YankLineToClipboard(this: Context, buffer: Host, line?: number, name?: ClipboardName): void {
      const lines = line === undefined ? cursorLines(buffer) : [check.index(line, 'The line')];
      appendLines(this, buffer, name, lines);
      for (const each of lines.reverse()) buffer.DeleteLine(each);
    },

    /** Empties a clipboard. */
    ClearClipboardContents(this: Context, _buffer: Host, name?: ClipboardName): void {
      store(this, name, undefined);
    },

    /**
     * Removes the last entry from a clipboard, and returns it. Fails with `EMPTY` if the clipboard is empty.
     */
    PopClipboard(this: Context, _buffer: Host, name?: ClipboardName): string {
      const entries = entriesOf(this, name);
      if (!entries) {
        throw new VipbufError(
          'EMPTY',
          `The clipboard "${keyOf(name)}" is empty. Copy or append to it first.`,
        );
      }
      store(this, name, entries.earlier);
      return textOf(withEntry(undefined, entries.last));
    },
  },
  queries: {
    /** How many entries a clipboard has, which is how often `PopClipboard` can be called. */
    GetNumberOfClipboardElements(this: Context, _buffer: Host, name?: ClipboardName): number {
      return entriesOf(this, name)?.count ?? 0;
    },

    /** Returns a clipboard's text, or `''` if it is empty. */
    GetClipboardContents(this: Context, _buffer: Host, name?: ClipboardName): string {
      return textOf(entriesOf(this, name));
    },
  },
});
