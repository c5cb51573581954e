import { standard, VipbufError } from '../../buffer/index.js';
import type { PluginContext, TextBuffer } from '../../buffer/index.js';
import { placingCursor } from '../../kit/index.js';

/** Gathered text is appended once it has this many units. An edit of that size is one that a file can spill. */
export const BATCH_LENGTH: number = 256 * 1024;

/** Gathers text for the end of a buffer. */
export class Appender {
  pending: string = '';
  /** The units appended so far. */
  total: number = 0;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly context: Pick<PluginContext, 'transaction' | 'textVersion'>,
    /** With `false`, the text comes as outside edits. */
    private readonly history: boolean,
    /** Whether the text is more of the buffer's own file, and so no edit of it. */
    private readonly isFromOwnFile: () => boolean = () => false,
  ) {}

  /** Appends what is pending, as one edit. Returns false if an asynchronous macro holds the buffer. */
  flush(): boolean {
    const { pending } = this;
    if (pending === '') return true;
    // Listeners run as the transaction ends, and one of them may come back here.
    this.pending = '';
    try {
      if (this.history) this.appendAsStep(pending);
      else this.appendOutside(pending);
    } catch (error) {
      this.pending = pending;
      if (error instanceof VipbufError && error.code === 'BUSY') return false;
      throw error;
    }
    this.total += pending.length;
    return true;
  }

  private append(text: string): void {
    const { buffer } = this;
    placingCursor(
      buffer,
      (old) => old,
      () => buffer.Replace(buffer.GetLength(), buffer.GetLength(), text),
    );
  }

  // In a transaction a refusal is thrown, even where the host's PrintError would swallow it.
  private appendAsStep(text: string): void {
    const append = (): void => this.append(text);
    this.context.transaction(this.isFromOwnFile() ? () => asNoEdit(this.buffer, append) : append);
  }

  private appendOutside(text: string): void {
    const { buffer, context } = this;
    const isOwn = this.isFromOwnFile();
    const staysUnedited = isOwn && !buffer.IsBufferMarkedAsEdited();
    const version = context.transaction(
      () => {
        standard(buffer).Transact({ history: false, ignoreReadOnly: isOwn }, () => this.append(text));
        return context.textVersion;
      },
      { unrecorded: true },
    );
    // An outside edit sets the mark as it ends. A listener may have made a real edit by then.
    if (staysUnedited && version === context.textVersion)
      context.transaction(() => buffer.MarkBufferAsUnedited(), { unrecorded: true });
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
