export { sandbox } from '../../macros/sandbox/index.js';
export type { MacroError } from '../../macros/sandbox/errors.js';
export type { DoAsyncOptions, DoOptions } from '../../macros/sandbox/options.js';
export type { DoResult } from '../../macros/sandbox/run-async.js';
