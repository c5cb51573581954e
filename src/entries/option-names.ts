// A buffer's options share one object with those of the program's plugins, so an unknown name is no error.
import { VipbufError } from '../buffer/index.js';
import type { TextBufferOptions } from '../buffer/index.js';

interface Reader {
  readonly state?: (options: object) => unknown;
  readonly local?: unknown;
  readonly requires?: unknown;
}

function withRequired(plugins: unknown): Reader[] {
  if (!Array.isArray(plugins)) return [];
  return plugins.flatMap((plugin?: Reader) => (plugin ? [plugin, ...withRequired(plugin.requires)] : []));
}

/** Whether one of the program's plugins reads this option for its state. `local` is not tried, as it may run only once. */
export function isReadByPlugin(options: TextBufferOptions, name: string): boolean {
  let isRead = false;
  let isCopied = false;
  const watched = new Proxy(options, {
    get: (all, key): unknown => ((isRead ||= key === name && !isCopied), Reflect.get(all, key)),
    // A copy of all the options says nothing about which of them the plugin wants.
    ownKeys: (all) => ((isCopied = true), Reflect.ownKeys(all)),
  });
  for (const plugin of withRequired(options.plugins)) {
    isCopied = false;
    try {
      plugin.state?.(watched);
    } catch {
      // Loading the plugin reports this.
    }
  }
  return isRead;
}

/** Whether a plugin of the program could read an option without `isReadByPlugin` noticing. */
export function hasUnseenReader(options: TextBufferOptions): boolean {
  return withRequired(options.plugins).some(({ local }) => local !== undefined);
}

/** Gives a check that refuses a slip such as `readonly`, which would do harm if it were ignored. */
export function miscasedCheck(
  names: readonly string[],
  isOwned: (options: TextBufferOptions, name: string) => boolean,
): (options: TextBufferOptions) => void {
  const exact = new Set(names);
  return (options) => {
    for (const key of Object.keys(options)) {
      const meant = exact.has(key)
        ? undefined
        : names.find((name) => name.toLowerCase() === key.toLowerCase());
      if (meant === undefined || isOwned(options, key)) continue;
      throw new VipbufError('INVALID_ARGUMENT', `There is no option "${key}". Did you mean "${meant}"?`);
    }
  };
}

/** The options of `createBuffer`. */
export const BUFFER_OPTION_NAMES = [
  'autoIndent',
  'blockType',
  'clipboard',
  'closeBrackets',
  'cursorWrap',
  'indentSize',
  'insertSpaces',
  'mergeTyping',
  'nodeSize',
  'overtype',
  'pageSize',
  'persistentBlock',
  'plugins',
  'readOnly',
  'syntaxLookback',
  'tabSize',
  'text',
  'undoHistory',
  'undoLimit',
  'wordDelimiters',
] as const;
