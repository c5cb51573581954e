import { check } from '../buffer/index.js';
import type { Combined, Extended, Plugin } from '../buffer/index.js';
import { disposeWith } from '../plugins/file/dispose.js';
import type { Disposes } from '../plugins/file/dispose.js';
import { workspace } from '../plugins/workspace/index.js';
import type { Workspace, WorkspaceOptions } from '../plugins/workspace/types.js';
import { BufferGroup } from '../plugins/workspace/workspace.js';
import { checkStateFolder } from '../storage/state-folder.js';
import { markStandard } from './mark-standard.js';
import { createBuffer } from './node-buffer.js';
import type { FileBuffer, OpenFileOptions } from './open-file.js';
import { WorkspaceDisk } from './workspace-disk.js';

/** A workspace on files. A `using` declaration closes it. */
export type FileWorkspace<Plugins extends readonly Plugin[] = []> = Disposes &
  Workspace<Extended<FileBuffer, Combined<Plugins, 'api'>>, Omit<OpenFileOptions<Plugins>, 'plugins'>>;

/** Makes a workspace, whose buffers are edited, undone and saved together. It opens files with the other options. */
export function createWorkspace<const Plugins extends readonly Plugin[] = []>(
  options?: WorkspaceOptions & OpenFileOptions<Plugins>,
): FileWorkspace<Plugins> {
  const { stateFolder, readOnly } = check.options<OpenFileOptions>(options as OpenFileOptions, 'The options');
  markStandard([workspace]);
  const disk = new WorkspaceDisk(checkStateFolder(stateFolder), readOnly === true);
  const made: Workspace = new BufferGroup(options, createBuffer, disk);
  disposeWith(made, () => made.close());
  return made as FileWorkspace<Plugins>;
}
