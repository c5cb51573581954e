/**
 * vipbuf without files, streams and the sandbox.
 * @module vipbuf/browser
 */
export { createBuffer } from './browser-buffer.js';
export type { BrowserBuffer } from './browser-buffer.js';
export { createWorkspace } from './browser-workspace.js';
export * from './exports/portable.js';
