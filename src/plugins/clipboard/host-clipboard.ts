// Keeps the default clipboard and the host's in step.
import { check, VipbufError } from '../../buffer/index.js';
import type { Budget, PluginContext } from '../../buffer/index.js';
import { clipParts, replaceEach } from '../../kit/index.js';
import { asOneClip, plainEntry, textOf, withEntry } from './entries.js';
import type { Entries } from './entries.js';

/** The host's clipboard. */
export interface ClipboardAdapter {
  /**
   * Returns the clipboard's text. If reading is asynchronous, as in a browser, leave this out and pass the
   * text to `Paste`.
   */
  read?(): string | undefined;
  /**
   * Writes text to the clipboard. It is called once the command or macro that cut or copied the text has
   * succeeded.
   */
  write(text: string): unknown;
}

/** Longer text stays in the buffer's own clipboard, and the host's is emptied. */
export const MAX_HOST_CLIPBOARD_LENGTH: number = 64 * 2 ** 20;

function withLineBreaks(text: string, budget?: Budget): string {
  return replaceEach(text, /\r\n?/g, '\n', budget);
}

/** Text that was set as a string is converted too. What was copied from the buffer goes back as it was. */
function converted(entries: Entries | undefined, budget: Budget | undefined): Entries | undefined {
  const clip = asOneClip(entries);
  const foreign =
    clip.type === 'stream' && clip.parts.some((part) => typeof part === 'string' && part.includes('\r'));
  return foreign ? withEntry(undefined, plainEntry(withLineBreaks(textOf(entries), budget))) : entries;
}

/** What was last cut or copied. */
interface Copied {
  readonly entries: Entries;
  /** Its text, once it is committed, unless that is too long for the host. */
  text?: string;
  /** What the host holds since the attempt to write it. While that is unchanged, this is the newer. */
  onHost?: string;
}

/** Unlike `instanceof`, this knows a promise of another realm, as Node's own are under Jest. */
const isPromise = (value: unknown): value is Promise<unknown> =>
  Object.prototype.toString.call(value) === '[object Promise]';

export class HostClipboard {
  private copied: Copied | undefined;

  constructor(private readonly adapter: ClipboardAdapter | undefined) {
    if (adapter === undefined) return;
    check.callback(adapter?.write, 'clipboard.write');
    if (adapter.read !== undefined) check.callback(adapter.read, 'clipboard.read');
  }

  /** Notes a cut or a copy, to be written if the transaction succeeds. */
  offer(context: PluginContext, entries: Entries): void {
    const { adapter, copied: before } = this;
    if (!adapter) return;
    const copied: Copied = (this.copied = { entries });
    context.onRollback(() => (this.copied = before));
    context.onCommit(() => {
      if (this.copied === copied) this.write(context, adapter, copied);
    });
  }

  /** What to paste. Text that came from this buffer and is back unchanged keeps its block type. */
  choose(own: Entries | undefined, given: string | undefined, budget?: Budget): Entries | undefined {
    const { adapter, copied } = this;
    const underWay = copied && copied.onHost === undefined;
    if (given === undefined && (underWay || !adapter?.read)) return converted(own, budget);
    const text = withLineBreaks(given ?? this.read(), budget);
    if (copied && text === (given === undefined ? copied.onHost : copied.text)) return copied.entries;
    return text === '' ? undefined : withEntry(undefined, plainEntry(text));
  }

  private write(context: PluginContext, adapter: ClipboardAdapter, copied: Copied): void {
    const length = clipParts(asOneClip(copied.entries)).reduce(
      (sum, part) => sum + (typeof part === 'string' ? part.length : part.GetLength()),
      0,
    );
    const text = length > MAX_HOST_CLIPBOARD_LENGTH ? undefined : textOf(copied.entries);
    copied.text = text && withLineBreaks(text);
    const succeeded = (): void => void (copied.onHost = copied.text ?? '');
    const failed = (error: unknown): void => {
      context.reportError(error);
      try {
        copied.onHost = withLineBreaks(this.read());
      } catch {
        // A clipboard that cannot be read either is passed over until the next copy.
      }
    };
    try {
      const result = adapter.write(text ?? '');
      if (isPromise(result)) result.then(succeeded, failed);
      else succeeded();
    } catch (error) {
      failed(error);
    }
  }

  private read(): string {
    const text: unknown = this.adapter?.read?.() ?? '';
    if (!isPromise(text)) return check.string(text, 'The result of clipboard.read()');
    // Nobody waits for it, and its failure must not end the process.
    text.catch(() => {});
    throw new VipbufError(
      'INVALID_ARGUMENT',
      'clipboard.read() returned a promise, and Paste cannot wait. Await it and call Paste(text).',
    );
  }
}
