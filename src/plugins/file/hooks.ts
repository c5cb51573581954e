import { SyncBailHook, SyncHook } from 'tapable';

/** The event that `beforeSave` and `afterSave` listeners receive. */
export interface SaveEvent {
  /** The file that is saved to. */
  readonly path: string;
  /** `true` if `autosave` started the save. Otherwise it is absent. */
  readonly automatic?: true;
}

/** The event that `externalChange` listeners receive. */
export interface ExternalChangeEvent {
  /** The buffer's file. */
  readonly path: string;
  /** What another program did to it. */
  readonly kind: 'changed' | 'deleted';
}

/** The hooks that a buffer on a file has besides the usual ones. */
export interface FileHooks {
  /**
   * Fires before a save reads the text. A listener may edit the text, or return `false` to stop the save with
   * `VETOED`.
   */
  readonly beforeSave: SyncBailHook<[event: SaveEvent], boolean | void>;
  /** Fires after a save has succeeded. */
  readonly afterSave: SyncHook<[event: SaveEvent]>;
  /**
   * Fires when another program has changed the file. While this hook has a listener, the file is checked
   * twice a second.
   */
  readonly externalChange: SyncHook<[event: ExternalChangeEvent]>;
}

export function createFileHooks(): FileHooks {
  return {
    beforeSave: new SyncBailHook(['event']),
    afterSave: new SyncHook(['event']),
    externalChange: new SyncHook(['event']),
  };
}
