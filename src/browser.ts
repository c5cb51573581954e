/**
 * vipbuf without files, streams and the sandbox.
 * @module vipbuf/browser
 */
export { createBuffer } from './entries/browser-buffer.js';
export type { BrowserBuffer } from './entries/browser-buffer.js';
export { createWorkspace } from './entries/browser-workspace.js';
export * from './entries/exports/portable.js';
