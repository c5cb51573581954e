import { check, TextBuffer } from '../buffer/index.js';
import type { Combined, Free, Plugin, TextBufferOptions } from '../buffer/index.js';
import {
  bracketPairs,
  comments,
  moreCursors,
  rewriting,
  block,
  clipboard,
  cursors,
  display,
  indent,
  lines,
  movement,
  selections,
  tags,
  wordGroups,
  undoHistory,
  words,
} from './exports/editing.js';
import { macros } from './exports/macros.js';
import { search, selectOccurrences, wordSearch } from './exports/search.js';
import { actions, completion, highlight, lsp, snippets, view } from './exports/viewing.js';
import { setStandardCommands } from '../macros/failure.js';
import { markStandard } from './mark-standard.js';
import { BUFFER_OPTION_NAMES, hasUnseenReader, isReadByPlugin, miscasedCheck } from './option-names.js';

/** The standard plugins that run anywhere. */
export const portablePlugins: readonly [
  typeof display,
  typeof selections,
  typeof words,
  typeof movement,
  typeof wordGroups,
  typeof block,
  typeof cursors,
  typeof clipboard,
  typeof lines,
  typeof indent,
  typeof tags,
  typeof search,
  typeof wordSearch,
  typeof selectOccurrences,
  typeof macros,
  typeof lsp,
  typeof highlight,
  typeof view,
  typeof bracketPairs,
  typeof comments,
  typeof moreCursors,
  typeof rewriting,
  typeof actions,
  typeof snippets,
  typeof completion,
  typeof undoHistory,
] = [
  display,
  selections,
  words,
  movement,
  wordGroups,
  block,
  cursors,
  clipboard,
  lines,
  indent,
  tags,
  search,
  wordSearch,
  selectOccurrences,
  macros,
  lsp,
  highlight,
  view,
  bracketPairs,
  comments,
  moreCursors,
  rewriting,
  actions,
  snippets,
  completion,
  undoHistory,
];

markStandard(portablePlugins);
setStandardCommands(() => new TextBuffer({ plugins: portablePlugins }).GetCommands());

/** An option that a program's plugin declares has that plugin's type, if its name was once free. */
type Yielding<Standard, Own> = [Free<'option', keyof Standard & keyof Own>] extends [never]
  ? Standard
  : Omit<Standard, Free<'option', keyof Standard & keyof Own>>;

/** The options of a buffer with the `Standard` plugins and the caller's `Extra` ones. */
export type OptionsWith<Standard extends readonly Plugin[], Extra extends readonly Plugin[]> = Omit<
  TextBufferOptions,
  'plugins'
> & {
  /** Plugins to load after the standard ones. */
  readonly plugins?: Extra;
} & NoInfer<Yielding<Combined<Standard, 'options'>, Combined<Extra, 'options'>>> &
  NoInfer<Combined<Extra, 'options'>>;

const refuseMiscased = /* @__PURE__ */ miscasedCheck(
  BUFFER_OPTION_NAMES,
  (options, name) => hasUnseenReader(options) || isReadByPlugin(options, name),
);

export function assemble(standard: readonly Plugin[], options: TextBufferOptions | undefined): TextBuffer {
  const { plugins = [] } = check.options(options, 'The options');
  if (!Array.isArray(plugins)) check.fail('plugins', 'an array', plugins);
  // openFile has looked at the names already, and knows the plugins that it loads later.
  if (options && !Reflect.has(options, Symbol.for('vipbuf.morePlugins'))) refuseMiscased(options);
  return new TextBuffer({ ...options, plugins: [...standard, ...plugins] });
}
