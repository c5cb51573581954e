export * from './buffer/index.js';
export * from './macros/index.js';
export * from './plugins/editing.js';
export * from './plugins/search/index.js';
export * from './plugins/viewing.js';
export * from './browser-buffer.js';
