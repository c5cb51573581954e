/**
 * `DoAsync` for a page.
 * @module vipbuf/browser/sandbox
 */
export { sandbox } from '../macros/sandbox/page/plugin.js';
export type { MacroError } from '../macros/sandbox/errors.js';
export type { DoAsyncOptions } from '../macros/sandbox/options.js';
export type { DoResult } from '../macros/sandbox/run-async.js';
