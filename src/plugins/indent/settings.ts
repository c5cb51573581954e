// What one level of indentation is: by the options, or by what an opened file shows.
import { check } from '../../buffer/index.js';
import type { BufferWith, PluginContext } from '../../buffer/index.js';
import type { display } from '../display/index.js';
import type { lines } from '../lines/index.js';
import { detectLevel } from './detect.js';
import type { Level } from './shift.js';
import { TabStops } from './tab-stops.js';

/** The options of the `indent` plugin. All are off by default. */
export interface IndentOptions {
  /** Starts each new line with the indentation of the line above. */
  readonly autoIndent?: boolean;
  /** Makes `InsertTab` insert spaces. Giving it, even as `false`, stops Tab from following an opened file. */
  readonly insertSpaces?: boolean;
  /** The columns in one level of indentation; by default `tabSize`. */
  readonly indentSize?: number;
  /** Makes `Insert` overwrite the text after the cursor. */
  readonly overtype?: boolean;
}

/** How a text is indented. */
export interface IndentationStyle {
  /** Whether it uses spaces instead of tabs. */
  readonly insertSpaces: boolean;
  /** The columns in one level. */
  readonly indentSize: number;
}

export interface State {
  autoIndent: boolean;
  insertSpaces: boolean;
  indentSize: number | undefined;
  overtype: boolean;
  /** Whether Tab goes by the text's own indentation. */
  followsText: boolean;
  /** Where, from a new line, the line is whose indentation it takes. */
  model: number;
}

export class Local {
  readonly stops: TabStops = new TabStops();
  /** What the text showed when Tab first needed it. It is kept, so that edits do not change what Tab does. */
  detected: { readonly level: ReturnType<typeof detectLevel> } | undefined;
}

export type Context = PluginContext<State, Local>;
export type Host = BufferWith<[typeof display, typeof lines]>;

/** Set among the options by `openFile` and `openBytes`. */
const FOLLOWS_TEXT = Symbol.for('vipbuf.followsIndentation');
/** The widest that a level may be. */
const MAX_INDENT_SIZE = 1000;

export function checkSize(size: number | undefined, name: string): number | undefined {
  return size === undefined ? undefined : check.count(size, name, 1, MAX_INDENT_SIZE);
}

export function stateOf(options: IndentOptions): State {
  const { autoIndent = false, insertSpaces = false, overtype = false } = options;
  return {
    autoIndent: check.boolean(autoIndent, 'autoIndent'),
    insertSpaces: check.boolean(insertSpaces, 'insertSpaces'),
    indentSize: checkSize(options.indentSize, 'indentSize'),
    overtype: check.boolean(overtype, 'overtype'),
    followsText: FOLLOWS_TEXT in options && options.insertSpaces === undefined,
    model: -1,
  };
}

export function levelOf({ state }: Context, buffer: Host): Level {
  const tabSize = buffer.GetTabSize();
  return { insertSpaces: state.insertSpaces, indentSize: state.indentSize ?? tabSize, tabSize };
}

export function styleOf(buffer: Host, level: number | 'tab'): IndentationStyle {
  return { insertSpaces: level !== 'tab', indentSize: level === 'tab' ? buffer.GetTabSize() : level };
}

/** What Tab and Shift+Tab go by. */
export function styleInUse(context: Context, buffer: Host): IndentationStyle {
  const { state, local } = context;
  const found = state.followsText ? (local.detected ??= { level: detectLevel(buffer) }).level : undefined;
  if (found === 'tab') return styleOf(buffer, found);
  if (found !== undefined) return styleOf(buffer, state.indentSize ?? found);
  const { insertSpaces, indentSize } = levelOf(context, buffer);
  return { insertSpaces, indentSize };
}

/** Runs `work` with some settings changed. If it throws, the rollback puts them back. */
export function withState(context: Context, changes: Partial<State>, work: () => void): void {
  const before = Object.fromEntries(
    Object.keys(changes).map((key) => [key, context.state[key as keyof State]]),
  );
  context.setState(changes);
  work();
  context.setState(before);
}
