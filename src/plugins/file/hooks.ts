import { SyncBailHook, SyncHook } from 'tapable';

/** What the save hooks are told. */
export interface SaveEvent {
  /** The file that is saved to. */
  readonly path: string;
  /** `true` if `autosave` started the save. Otherwise it is absent. */
  readonly automatic?: true;
}

/** What `externalChange` is told. */
export interface ExternalChangeEvent {
  /** The buffer's file. */
  readonly path: string;
  /** What another program did to it. */
  readonly kind: 'changed' | 'deleted';
}

/** The hooks that a buffer on a file has besides the usual ones. */
export interface FileHooks {
  /** Before a save takes the text. A listener may edit it, or return `false` to stop the save with `VETOED`. */
  readonly beforeSave: SyncBailHook<[event: SaveEvent], boolean | void>;
  /** After a save succeeded. */
  readonly afterSave: SyncHook<[event: SaveEvent]>;
  /** When another program has changed the file. While it has a listener, the file is checked twice a second. */
  readonly externalChange: SyncHook<[event: ExternalChangeEvent]>;
}

export function createFileHooks(): FileHooks {
  return {
    beforeSave: new SyncBailHook(['event']),
    afterSave: new SyncHook(['event']),
    externalChange: new SyncHook(['event']),
  };
}
