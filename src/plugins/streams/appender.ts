import { VipbufError } from '../../buffer/index.js';
import type { PluginContext, TextBuffer } from '../../buffer/index.js';
import { placingCursor } from '../../kit/placing-cursor.js';

/** Gathered text is appended once it has this many units. An edit of that size is one that a file can spill. */
export const BATCH_LENGTH: number = 256 * 1024;

/** Gathers text for the end of a buffer. */
export class Appender {
  pending: string = '';
  /** The units appended so far. */
  total: number = 0;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly context: Pick<PluginContext, 'transaction'>,
    /** Whether the text is more of the buffer's own file, and so no edit of it. */
    private readonly isFromOwnFile: () => boolean = () => false,
  ) {}

  /** Appends what is pending, as one edit. Returns false if an asynchronous macro holds the buffer. */
  flush(): boolean {
    const { buffer, pending } = this;
    if (pending === '') return true;
    const append = (): void => buffer.Replace(buffer.GetLength(), buffer.GetLength(), pending);
    // Listeners run as the transaction ends, and one of them may come back here.
    this.pending = '';
    try {
      // In a transaction a refusal is thrown, even where the host's PrintError would swallow it.
      this.context.transaction(() =>
        placingCursor(buffer, (old) => old, this.isFromOwnFile() ? () => asNoEdit(buffer, append) : append),
      );
    } catch (error) {
      this.pending = pending;
      if (error instanceof VipbufError && error.code === 'BUSY') return false;
      throw error;
    }
    this.total += pending.length;
    return true;
  }
}

/** Makes a change that a read-only buffer takes too, and that leaves an unedited one unedited. */
function asNoEdit(buffer: TextBuffer, change: () => void): void {
  const readOnly = buffer.IsReadOnly();
  const edited = buffer.IsBufferMarkedAsEdited();
  if (readOnly) buffer.SetReadOnly(false);
  try {
    change();
  } finally {
    if (readOnly) buffer.SetReadOnly(true);
  }
  if (!edited) buffer.MarkBufferAsUnedited();
}
