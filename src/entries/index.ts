/**
 * vipbuf for Node. All that is listed here is kept in every later release.
 * @module vipbuf
 */
export { createBuffer } from './node-buffer.js';
export type { BufferOptions, StandardBuffer } from './node-buffer.js';
export * from './exports/files.js';
export * from './exports/portable.js';
export * from './exports/sandbox.js';
