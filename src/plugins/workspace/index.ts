import { definePlugin } from '../../buffer/index.js';
import type { Plugin, PluginContext } from '../../buffer/index.js';
import { lsp } from '../lsp/index.js';

/** Marks a buffer as part of a workspace, which keeps its ties to the buffer in this plugin's context. */
export const workspace: Plugin = /* @__PURE__ */ definePlugin({
  name: 'workspace',
  requires: [lsp],
});

export type Context = PluginContext;
