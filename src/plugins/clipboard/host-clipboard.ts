// Keeps the default clipboard and the host's in step.
import { check, VipbufError } from '../../buffer/index.js';
import type { PluginContext } from '../../buffer/index.js';
import { lengthOf, partsOf } from '../block/clip.js';
import { asOneClip, plainEntry, textOf } from './entries.js';
import type { Entries } from './entries.js';

/** The host's clipboard. */
export interface ClipboardAdapter {
  /** Its text now. Where reading is asynchronous, leave this out and give the text to `Paste`. */
  read?(): string | undefined;
  /** Takes new text, once the command or macro that cut or copied it has succeeded. */
  write(text: string): unknown;
}

/** Longer text stays in the buffer's own clipboard, and the host's is emptied. */
export const MAX_HOST_CLIPBOARD_LENGTH: number = 64 * 2 ** 20;

function withLineBreaks(text: string): string {
  return text.replaceAll('\r\n', '\n');
}

/** Text that was set as a string is converted too. What was copied from the buffer goes back as it was. */
function converted(entries: Entries | undefined): Entries | undefined {
  const clip = asOneClip(entries);
  const foreign =
    clip.type === 'stream' && clip.parts.some((part) => typeof part === 'string' && part.includes('\r'));
  return foreign ? { last: plainEntry(withLineBreaks(textOf(entries))), earlier: undefined } : entries;
}

export class HostClipboard {
  /** What was last cut or copied, and the text that the host got for it; none until that is committed. */
  private copied: { entries: Entries; text?: string } | undefined;

  constructor(private readonly adapter: ClipboardAdapter | undefined) {
    if (adapter === undefined) return;
    check.callback(adapter?.write, 'clipboard.write');
    if (adapter.read !== undefined) check.callback(adapter.read, 'clipboard.read');
  }

  /** Notes a cut or a copy, to be written if the transaction succeeds. */
  offer(context: Committing, entries: Entries): void {
    const { adapter, copied: before } = this;
    if (!adapter) return;
    const copied: typeof before = (this.copied = { entries });
    context.onRollback(() => (this.copied = before));
    context.onCommit(() => {
      if (this.copied !== copied) return;
      const length = partsOf(asOneClip(entries)).reduce((sum, part) => sum + lengthOf(part), 0);
      const text = length > MAX_HOST_CLIPBOARD_LENGTH ? '' : textOf(entries);
      const result = adapter.write(text);
      if (result instanceof Promise) result.catch((error) => context.reportError(error));
      copied.text = withLineBreaks(text);
    });
  }

  /** What to paste. Text that came from `own` and is back unchanged is pasted with its block type. */
  choose(own: Entries | undefined, given: string | undefined): Entries | undefined {
    const { adapter, copied } = this;
    const unwritten = copied && copied.text === undefined;
    if (given === undefined && (unwritten || !adapter?.read)) return converted(own);
    const text = withLineBreaks(given ?? this.read());
    if (text === copied?.text && (given === undefined || text !== '')) return copied.entries;
    return text === '' ? undefined : { last: plainEntry(text), earlier: undefined };
  }

  private read(): string {
    const text: unknown = this.adapter?.read?.() ?? '';
    if (!(text instanceof Promise)) return check.string(text, 'The result of clipboard.read()');
    // Nobody waits for it, and its failure must not end the process.
    text.catch(() => {});
    throw new VipbufError(
      'INVALID_ARGUMENT',
      'clipboard.read() returned a promise, and Paste cannot wait. Await it and call Paste(text).',
    );
  }
}

type Committing = Pick<PluginContext, 'onCommit' | 'onRollback' | 'reportError'>;
