import { check, TextBuffer } from './buffer/index.js';
import type { Combined, Plugin, TextBufferOptions } from './buffer/index.js';
import { macroPlugins } from './macros/index.js';
import { editingPlugins } from './plugins/editing.js';
import { searchPlugins } from './plugins/search/index.js';
import { viewingPlugins } from './plugins/viewing.js';

/** The standard plugins that run anywhere. */
export const portablePlugins: readonly [
  ...typeof editingPlugins,
  ...typeof searchPlugins,
  ...typeof macroPlugins,
  ...typeof viewingPlugins,
] = [...editingPlugins, ...searchPlugins, ...macroPlugins, ...viewingPlugins];

/** The options of a buffer with the `Standard` plugins and the caller's `Extra` ones. */
export type OptionsWith<Standard extends readonly Plugin[], Extra extends readonly Plugin[]> = Omit<
  TextBufferOptions,
  'plugins'
> & {
  /** Plugins to load after the standard ones. */
  readonly plugins?: Extra;
} & Combined<Standard, 'options'> &
  NoInfer<Combined<Extra, 'options'>>;

export function assemble(standard: readonly Plugin[], options: TextBufferOptions | undefined): TextBuffer {
  const { plugins = [] } = check.options(options, 'The options');
  if (!Array.isArray(plugins)) check.fail('plugins', 'an array', plugins);
  return new TextBuffer({ ...options, plugins: [...standard, ...plugins] });
}
