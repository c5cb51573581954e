// Reads records that may be damaged or made up. It throws `Malformed` for all that has the wrong shape.
import { contentOf } from '../../api/snapshot.js';
import type { Edit } from '../../change/edit.js';
import type { Content, Shape } from '../../rope/node.js';
import { detach } from '../../strings.js';
import { Drift } from '../drift.js';
import { revisionOf } from '../revision.js';
import type { Revision } from '../revision.js';
import { decodeCursor } from './cursors.js';
import { expect, isIndex, isObject, ROW_LENGTH, SURVIVORS } from './records.js';
import type { TextDecoder } from './records.js';

/** A step that has been read, and is not linked into a tree yet. */
export interface LooseStep {
  readonly revision: Revision;
  readonly parent: number;
  /** Whether its first edits are in an earlier record. */
  isPartial: boolean;
  /** The edits of its records so far, last record first. */
  pieces?: Edit[][];
}

export interface DecodedBatch {
  readonly from: number | undefined;
  readonly steps: LooseStep[];
  readonly redo: (readonly [parent: number, child: number])[];
}

const areIndexes = (value: unknown, count: number): value is number[] =>
  Array.isArray(value) && value.length === count && value.every(isIndex);

function driftOf(stored: unknown): Drift | undefined {
  if (stored === undefined) return undefined;
  expect(Array.isArray(stored), 'the outside edits of a step are no list');
  let drift = Drift.NONE;
  let next = Infinity;
  for (const change of stored.toReversed()) {
    expect(areIndexes(change, 3) && change[0] <= change[1] && change[1] <= next, 'an outside edit is wrong');
    drift = drift.thenChange((next = change[0]), change[1], change[2]);
  }
  return drift;
}

export class StepDecoder {
  constructor(
    private readonly began: number,
    private readonly shape: Shape,
    private readonly decodeText: TextDecoder,
  ) {}

  batch(value: unknown): DecodedBatch {
    expect(isObject(value), 'its steps are missing');
    const { from, steps: records, redo = [] } = value;
    expect(Array.isArray(records) && (from === undefined || isIndex(from)), 'its steps are no list');
    expect(Array.isArray(redo) && redo.every((pair) => areIndexes(pair, 2)), 'a choice of branch is wrong');
    const steps: LooseStep[] = [];
    for (const record of records as unknown[]) {
      expect(isObject(record), 'a step is missing');
      const { id, parent, time } = record;
      expect(isIndex(id) && isIndex(parent) && parent < id, 'a step has no place in the tree');
      expect(typeof time === 'number' && Number.isFinite(time), `step ${id} has no time`);
      const first = revisionOf(id, time - this.began);
      if ('rows' in record) this.readRun(record.text, record.rows, first, parent, steps);
      else steps.push({ revision: this.readStep(record, first), parent, isPartial: record.more === true });
    }
    return { from, steps, redo: redo as [number, number][] };
  }

  private readStep(
    { edits, before, after, drift }: Partial<Record<string, unknown>>,
    into: Revision,
  ): Revision {
    expect(Array.isArray(edits), `step ${into.id} has no edits`);
    into.edits = edits.map((edit: unknown) => {
      expect(Array.isArray(edit), `an edit of step ${into.id} is no list`);
      return this.editOf(edit[0], edit[1], edit[2], edit[3]);
    });
    into.before = decodeCursor(before);
    into.after = decodeCursor(after);
    into.drift = driftOf(drift);
    return into;
  }

  private readRun(text: unknown, rows: unknown, first: Revision, parent: number, out: LooseStep[]): void {
    const fault = `the steps from ${first.id} on are wrong`;
    expect(typeof text === 'string' && Array.isArray(rows) && rows.length % ROW_LENGTH === 0, fault);
    expect(rows.every(Number.isSafeInteger), fault);
    let { id, time } = first;
    let [taken, end, cursor] = [0, 0, 0];
    const take = (length: number): string => detach(text.slice(taken, (taken += length)));
    for (let at = 0; at < rows.length; at += ROW_LENGTH) {
      const [count, pause, jump, removed, inserted, survivors, moved, carried] = (rows as number[]).slice(
        at,
        at + ROW_LENGTH,
      );
      const size = removed + inserted;
      expect(removed >= 0 && inserted >= 0 && size > 0 && taken + count * size <= text.length, fault);
      for (let done = 0; done < count; done++) {
        const revision = revisionOf(id, (time += pause));
        revision.edits = this.editOf(end + jump, take(removed), take(inserted), survivors);
        revision.before = decodeCursor((cursor += moved));
        revision.after = decodeCursor((cursor += carried));
        out.push({ revision, parent, isPartial: false });
        end += jump + inserted;
        parent = id++;
      }
    }
    expect(taken === text.length, fault);
  }

  private editOf(from: unknown, removed: unknown, inserted: unknown, survivors: unknown): Edit {
    expect(isIndex(from) && isIndex(survivors) && survivors < SURVIVORS.length, 'an edit has no place');
    return {
      from,
      removed: this.contentOf(removed),
      inserted: this.contentOf(inserted),
      survivors: SURVIVORS[survivors],
      anchors: undefined,
    };
  }

  private contentOf(stored: unknown): Content {
    return contentOf(this.decodeText(stored), this.shape, undefined);
  }
}
