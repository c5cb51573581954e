// What both the Node entry and the browser entry export.
export * from './editing.js';
export * from './engine.js';
export * from './macros.js';
export * from './search.js';
export * from './viewing.js';
export type {
  DocumentChange,
  DocumentName,
  Workspace,
  WorkspaceEdit,
  WorkspaceOptions,
} from '../../plugins/workspace/types.js';
