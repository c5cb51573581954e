// Calling a callback that lives in a macro's sandbox costs a round trip, so such a callback has a
// `batch` property, and commands that call it once for each line or match go through that.
import { check } from '../buffer/index.js';

/** A batch is sent when it holds this many calls, or this many UTF-16 units. */
const MAX_BATCH_CALLS = 4096;
const MAX_BATCH_TEXT = 256 * 1024;

/**
 * Arguments that are the same for every call of a batch. They are sent once, and left out of the argument
 * lists.
 */
export interface SharedArguments {
  /** The whole text. It takes the place of the last `undefined` in each argument list. */
  readonly text: string;
}

/** A callback that may take many calls at once. */
export interface BatchCallback {
  (...args: never[]): unknown;
  /** Makes one call for each argument list, and returns the results in order. */
  batch?(argumentLists: unknown[][], shared?: SharedArguments): unknown[];
  /**
   * Runs `mapJoinedLines` on the callback's side, such as in a sandbox. It calls `meanwhile` while it waits
   * for the result.
   */
  mapJoined?(text: string, firstLine: number, meanwhile: () => void): MappedLines;
}

/**
 * The result of mapping lines: the number of lines changed, and the new text. If any line's result is not a
 * string, it lists each line's result instead.
 */
export type MappedLines = [changed: number, results: string | unknown[]];

/** Calls `map` with each line of `text` and the line's number. */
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

/**
 * Makes many calls of a callback, and passes each result to `receive`, in order. If the callback supports
 * batches, as one in a sandbox does, the calls are sent together.
 */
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

  /**
   * Requests one call. `size` is the length of the text in `args`. `tag` is passed to `receive` with the
   * result.
   */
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
