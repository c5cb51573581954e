/**
 * vipbuf for Node. All that is listed here is kept in every later release.
 * @module vipbuf
 */
export { createBuffer } from './entries/node-buffer.js';
export type { BufferOptions, StandardBuffer } from './entries/node-buffer.js';
export * from './entries/exports/files.js';
export * from './entries/exports/portable.js';
export * from './entries/exports/sandbox.js';
