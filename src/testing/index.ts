/**
 * Helpers for testing editors and plugins.
 * @module vipbuf/testing
 */
export { checkDoUndo } from './check-do-undo.js';
export { checkPlugin } from './check-plugin.js';
export type { CheckPluginOptions } from './check-plugin.js';
export { bufferFrom, render } from './drawing.js';
export { matchers } from './matchers.js';
export type { MatchResult } from './matchers.js';
