import { Snapshot } from '../api/snapshot.js';
import { check } from '../check.js';
import { VipbufError } from '../errors.js';
import type { Content, Shape } from '../rope/node.js';
import { readContent, RopeReader } from '../rope/reader.js';
import type { Part } from './algebra.js';

/** The text from offset `from` to offset `to` is replaced by `insert`. */
export interface Change {
  /** Where the replaced text starts. */
  readonly from: number;
  /** Where it ends. */
  readonly to: number;
  /** The new text. A big text is not kept as a string: it is read each time that you use this property. */
  readonly insert: string;
  /**
   * The new text as a snapshot, which you can read in parts. It is present when the text is big or lies in a
   * file.
   */
  readonly snapshot?: Snapshot;
  /**
   * Set if the offsets refer to the text after the list's earlier changes. `ApplyChanges` then applies the
   * list in sequence.
   */
  readonly inSequence?: true;
}

/** One of the changes given to `ApplyChanges` or `ChangeSet.of`. */
export interface ChangeRequest {
  /** Where the replaced text starts. */
  readonly from: number;
  /** Where the replaced text ends. The default is `from`, which makes an insertion. */
  readonly to?: number;
  /** The new text. Leave it out for a deletion. */
  readonly insert?: string | Snapshot;
  /**
   * Set this if the change inserts or deletes whole lines above the line at `to`. That line then keeps its
   * attributes.
   */
  readonly wholeLines?: boolean;
  /** Set this if the list's changes apply in sequence, as those of an event do. */
  readonly inSequence?: boolean;
}

export function changeOf(from: number, to: number, content: Content, shape: Shape): Change {
  if (typeof content === 'string') return { from, to, insert: content };
  const change = {
    from,
    to,
    get insert(): string {
      check.stringLength(content.length);
      return readContent(content, shape);
    },
  };
  return Object.defineProperty(change, 'snapshot', {
    get: () => new Snapshot(new RopeReader(content, shape)),
  });
}

/** Changes that apply one after the other, marked wherever offsets in the first text would mean something else. */
export function sequenceOf(parts: readonly Part<Content>[], shape: Shape): Change[] {
  let lowest = Infinity;
  let insertedAtLowest = false;
  return parts.map(({ from, to, insert }) => {
    const change = changeOf(from, to, insert, shape);
    if (to > lowest || (from === lowest && insertedAtLowest))
      (change as { inSequence?: true }).inSequence = true;
    if (from <= lowest) insertedAtLowest = from === to;
    lowest = Math.min(lowest, from);
    return change;
  });
}

/** A request with every field filled in. The text is still to be checked. */
export interface CheckedRequest extends Part<string | Snapshot> {
  readonly wholeLines: boolean;
}

/**
 * Checks a list of changes. Unless they apply one after the other, they are put in text order.
 * `step` is called at each small piece of work, and may throw to end it.
 */
export function checkRequests(
  changes: readonly ChangeRequest[],
  step?: () => void,
): {
  list: CheckedRequest[];
  inSequence: boolean;
} {
  if (!Array.isArray(changes)) check.fail('The changes', 'an array or a ChangeSet', changes);
  let inSequence = false;
  const list = Array.from(changes, (given: ChangeRequest): CheckedRequest => {
    step?.();
    const change = check.options(given, 'Each change');
    const { from, to = from, wholeLines = false, snapshot } = change as ChangeRequest & Change;
    if (change.inSequence !== undefined && check.boolean(change.inSequence, '"inSequence"'))
      inSequence = true;
    const insert = snapshot instanceof Snapshot ? snapshot : change.insert;
    return {
      from: check.index(from, '"from"'),
      to: check.index(to, '"to"'),
      insert: insert === undefined ? '' : insert,
      wholeLines: check.boolean(wholeLines, '"wholeLines"'),
    };
  });
  const byPlace = (a: CheckedRequest, b: CheckedRequest): number => {
    step?.();
    return a.from - b.from || a.to - b.to;
  };
  return { list: inSequence ? list : list.sort(byPlace), inSequence };
}

export function overlapping(from: number, lastEnd: number): VipbufError {
  return new VipbufError(
    'INVALID_ARGUMENT',
    `Changes overlap or are out of order: one starts at ${from}, and the one before ends at ${lastEnd}. Merge or sort them.`,
  );
}
