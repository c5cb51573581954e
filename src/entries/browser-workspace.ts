import type { Combined, Extended, Plugin } from '../buffer/index.js';
import { workspace } from '../plugins/workspace/index.js';
import type { Workspace, WorkspaceOptions } from '../plugins/workspace/types.js';
import { BufferGroup } from '../plugins/workspace/workspace.js';
import { createBuffer } from './browser-buffer.js';
import type { BrowserBuffer } from './browser-buffer.js';
import { markStandard } from './mark-standard.js';
import type { OptionsWith, portablePlugins } from './standard.js';

/**
 * Makes a workspace, whose buffers are edited and undone together. A page cannot open files, so pass your
 * buffers to `add`.
 */
export function createWorkspace<const Plugins extends readonly Plugin[] = []>(
  options?: WorkspaceOptions & Omit<OptionsWith<typeof portablePlugins, Plugins>, 'text' | 'source'>,
): Workspace<Extended<BrowserBuffer, Combined<Plugins, 'api'>>> {
  markStandard([workspace]);
  return new BufferGroup(options, createBuffer) as Workspace as Workspace<
    Extended<BrowserBuffer, Combined<Plugins, 'api'>>
  >;
}
