export * from './buffer/index.js';
export * from './macros/index.js';
export * from './plugins/editing.js';
export * from './plugins/search/index.js';
export * from './plugins/viewing.js';
export * from './macros/node.js';
export * from './node-buffer.js';
export * from './open-file.js';
