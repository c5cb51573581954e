export { openBytes, openFile } from '../open-file.js';
export type { FileBuffer, OpenBytesOptions, OpenFileOptions } from '../open-file.js';
export type { LineEnding } from '../../storage/encoding/format.js';
export type { ExternalChangeEvent, FileHooks, SaveEvent } from '../../plugins/file/hooks.js';
export type { FileInfo } from '../../plugins/file/info.js';
export { inspectJournals } from '../../storage/journal/inspect.js';
export type { InspectOptions, JournalInfo } from '../../storage/journal/inspect.js';
export type { FilePath } from '../../storage/paths.js';
export { LineFile } from '../../plugins/file/line-file.js';
export type { LineFileOptions } from '../../plugins/file/line-file.js';
export type { FileOptions, StorageOptions } from '../../plugins/file/options.js';
export { PeekFile } from '../../plugins/file/peek.js';
export type { Peek, PeekOptions } from '../../plugins/file/peek.js';
export { file } from '../../plugins/file/plugin.js';
export type { ReadOptions } from '../../plugins/file/reload.js';
export { checkUnoccupied, commitStagedSaves, discardStagedSave } from '../../plugins/file/save/batch.js';
export type { StagedSave, StageOptions } from '../../plugins/file/save/batch.js';
export type { SaveOptions } from '../../plugins/file/save/commands.js';
export type { FileProgress, FileTaskOptions } from '../../storage/steps.js';
export { streams } from '../../plugins/streams/index.js';
export type {
  AppendOptions,
  ChunkSource,
  Destination,
  FollowOptions,
  Follower,
  WriteOptions,
} from '../../plugins/streams/index.js';
