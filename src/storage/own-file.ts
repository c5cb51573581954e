// What the plugin that follows files must know from the plugin that saves them.

/** The file that a buffer belongs to. */
export interface OwnFile {
  /** With no symbolic links. Nothing while the buffer has no file. */
  readonly realPath: string | undefined;
  /** Whether a save is under way, so that what the file gains is the buffer's own text. */
  readonly saving: boolean;
  /** How many of the file's bytes the buffer has: those loaded or saved, and those followed since. */
  bytesTaken: number;
  /** Called after each save and each revert, when the buffer has all of the file anew. */
  readonly onRebase: Set<() => void>;
}

/** By buffer. */
export const ownFiles: WeakMap<object, OwnFile> = new WeakMap();
