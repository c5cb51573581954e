// Calling a callback that lives in a macro's sandbox costs a round trip, so such a callback has a
// `batch` property, and commands that call it once for each line or match go through that.
import { check } from '../buffer/index.js';

/** A batch is sent when it holds this many calls, or this many UTF-16 units. */
const MAX_BATCH_CALLS = 4096;
const MAX_BATCH_TEXT = 256 * 1024;

/** What is the same in every call, and so is left out of the argument lists. */
export interface SharedArguments {
  /** The whole text. It belongs where a list has its last `undefined`. */
  readonly text: string;
}

/** A callback that may take many calls at once. */
export interface BatchCallback {
  (...args: never[]): unknown;
  /** Makes one call for each argument list, and returns the results in order. */
  batch?(argumentLists: unknown[][], shared?: SharedArguments): unknown[];
  /** Does what `mapJoinedLines` does, on the callback's side, and calls `meanwhile` while it waits. */
  mapJoined?(text: string, firstLine: number, meanwhile: () => void): MappedLines;
}

/** How many lines changed, and the new text; or, if a result is no string, each line's result. */
export type MappedLines = [changed: number, results: string | unknown[]];

/** Calls `map` with each line of `text` and its number. It is self-contained, so that a sandbox can run it too. */
export function mapJoinedLines(
  map: (text: string, line: number) => unknown,
  text: string,
  firstLine: number,
): MappedLines {
  const lines: unknown[] = text.split('\n');
  let changed = 0;
  let allStrings = true;
  for (let at = 0; at < lines.length; at++) {
    const result = map(lines[at] as string, firstLine + at);
    if (result === lines[at]) continue;
    changed++;
    allStrings &&= typeof result === 'string';
    lines[at] = result;
  }
  return [changed, changed === 0 ? '' : allStrings ? lines.join('\n') : lines];
}

/** Calls a callback, in batches if it takes them, and hands each result to `receive`, in order. */
export class BatchedCalls<Tag> {
  /** Whether calls are held back until a batch is full. */
  readonly batched: boolean;
  private argumentLists: unknown[][] = [];
  private tags: Tag[] = [];
  private size: number = 0;

  constructor(
    private readonly callback: BatchCallback,
    private readonly receive: (result: unknown, tag: Tag) => void,
    private readonly shared?: SharedArguments,
  ) {
    this.batched = typeof callback.batch === 'function';
  }

  /** Asks for one call. `size` is the length of the text in `args`; `tag` comes back with the result. */
  call(args: unknown[], size: number, tag: Tag): void {
    const { callback } = this;
    if (!this.batched) return this.receive(callback(...(args as never[])), tag);
    this.argumentLists.push(args);
    this.tags.push(tag);
    this.size += size;
    if (this.tags.length >= MAX_BATCH_CALLS || this.size >= MAX_BATCH_TEXT) this.flush();
  }

  /** Makes the calls that were held back. Call it after the last `call`. */
  flush(): void {
    const { argumentLists, tags } = this;
    if (tags.length === 0) return;
    this.argumentLists = [];
    this.tags = [];
    this.size = 0;
    const results = this.callback.batch?.(argumentLists, this.shared);
    if (!Array.isArray(results) || results.length !== tags.length) {
      check.fail('The result of batch()', `an array of ${tags.length} results`, results);
    }
    for (let index = 0; index < tags.length; index++) this.receive(results?.[index], tags[index]);
  }
}
