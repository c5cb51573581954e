import { sandbox } from './sandbox/index.js';

export { sandbox };
export type { MacroError } from './sandbox/errors.js';
export type { DoAsyncOptions, DoOptions } from './sandbox/options.js';
export type { DoResult } from './sandbox/run.js';

/** The standard plugins that need Node. */
export const sandboxPlugins = [sandbox] as const;
