import type { TextBuffer } from '../../buffer/index.js';
import type { TextEdit } from '../lsp/index.js';

/** One entry of a `WorkspaceEdit`'s `documentChanges`. */
export type DocumentChange =
  | {
      /** The document, and the version that the edits were made for. `null` skips the check. */
      readonly textDocument: { readonly uri: string; readonly version?: number | null | undefined };
      /** The edits. All their ranges refer to the text before any of them. */
      readonly edits: readonly TextEdit[];
    }
  | {
      /** Creates an empty file, or a folder if the URI ends with a slash. */
      readonly kind: 'create';
      /** The file or folder to create. */
      readonly uri: string;
      /** What to do if it exists already. If both options are set, `overwrite` wins. */
      readonly options?: { readonly overwrite?: boolean; readonly ignoreIfExists?: boolean } | undefined;
    }
  | {
      /** Renames a file or a folder. */
      readonly kind: 'rename';
      /** Its name now. */
      readonly oldUri: string;
      /** Its new name. */
      readonly newUri: string;
      /** What to do if the new name is in use. If both options are set, `overwrite` wins. */
      readonly options?: { readonly overwrite?: boolean; readonly ignoreIfExists?: boolean } | undefined;
    }
  | {
      /** Deletes a file or a folder. */
      readonly kind: 'delete';
      /** The file or folder to delete. */
      readonly uri: string;
      /** Whether a folder may have contents, and whether it may be missing. */
      readonly options?: { readonly recursive?: boolean; readonly ignoreIfNotExists?: boolean } | undefined;
    };

/** LSP's `WorkspaceEdit`. */
export interface WorkspaceEdit {
  /** Text edits by URI. It is ignored if there are `documentChanges`. */
  readonly changes?: Readonly<Record<string, readonly TextEdit[]>> | undefined;
  /** Text edits and operations on files, in order. */
  readonly documentChanges?: readonly DocumentChange[] | undefined;
}

/** A path or a URI. */
export type DocumentName = string | { readonly href: string };

/** The options of `createWorkspace`, besides those that it passes on to the buffers that it makes. */
export interface WorkspaceOptions {
  /** The folder that relative names start from. `applyEdit` refuses files outside it. */
  readonly root?: DocumentName;
  /**
   * Returns the version by which a language server knows a buffer. The default is the version that
   * `WatchContentChanges` reports.
   */
  readonly versionOf?: (buffer: TextBuffer, uri: string) => number;
}

/**
 * A group of buffers that are edited, undone and saved together. `Opened` is the type of the buffers that
 * `open` creates.
 */
export interface Workspace<Opened extends TextBuffer = TextBuffer, OpenOptions = object> {
  /** The buffers by URI. Each read returns a new map. */
  readonly buffers: Map<string, TextBuffer>;
  /**
   * Opens a file, or returns its buffer if it is open already. All names of a file give the same buffer. The
   * options apply only when the file is first opened.
   */
  open(name: DocumentName, options?: OpenOptions): Opened;
  /** Adds a buffer that was created elsewhere, and returns it. */
  add<Added extends TextBuffer>(uri: DocumentName, buffer: Added): Added;
  /** Removes a buffer from the workspace, without closing it. Returns whether there was one. */
  remove(name: DocumentName): boolean;
  /**
   * Runs `work`, which may edit any of the buffers, and returns its result. The edits are one undo step. If
   * `work` throws, all buffers are rolled back.
   */
  transact<T>(work: () => T): T;
  /** Applies an LSP `WorkspaceEdit` as one undo step. If any part fails, all of it is rolled back. */
  applyEdit(edit: WorkspaceEdit): void;
  /**
   * Undoes the workspace's last step in all its buffers, and keeps later edits. Returns whether there was a
   * step to undo.
   */
  undo(): boolean;
  /** Redoes the last undone step. Returns whether there was one. */
  redo(): boolean;
  /** Whether there is a step to undo. */
  canUndo(): boolean;
  /** Whether there is a step to redo. */
  canRedo(): boolean;
  /**
   * Saves every edited buffer that has a file, and returns their paths. Either all are saved or none, even
   * after a crash.
   */
  saveAll(options?: { readonly force?: boolean }): string[];
  /**
   * Closes the files, removes all buffers, and clears the undo steps. Unsaved work stays in the journals,
   * unless `discard` is set.
   */
  close(options?: { readonly discard?: boolean }): void;
}

/**
 * The files of a workspace in Node. A place is a real path, or a slot in the trash. Where there is
 * no disk, as in a page, every document lives in its buffer alone.
 */
export interface Disk {
  /** The real path that a name stands for; nothing if it is a URI of another kind. */
  resolve(name: string, base: string | undefined, lastLink: 'follow' | 'keep' | 'spell'): string | undefined;
  isPath(place: string): boolean;
  uriOf(path: string): string;
  /** The same for all names of one file. */
  identify(path: string): string | undefined;
  look(place: string): { readonly isFolder: boolean; readonly isEmpty: boolean } | undefined;
  open(path: string, options: object): TextBuffer;
  /** The file that a buffer is saved to. */
  pathOf(buffer: TextBuffer): string | undefined;
  isClosed(buffer: TextBuffer): boolean;
  /** Whether another program has changed a buffer's file. */
  hasChanged(buffer: TextBuffer): boolean;
  /** Calls `listener` when the buffer is saved or reverted, until the returned function is called. */
  watch(buffer: TextBuffer, listener: () => void): () => void;
  /** These two return the topmost folder that they had to make. */
  create(path: string, isFolder: boolean): string | undefined;
  move(from: string, to: string, buffers: readonly TextBuffer[]): string | undefined;
  /** Removes the empty folders above `path`, up to and including `top`. */
  prune(path: string, top: string): void;
  save(buffers: readonly TextBuffer[], force: boolean): string[];
  close(buffer: TextBuffer, discard: boolean): void;
  emptyTrash(): void;
}
