import { LineHandle, Marker, RangeHandle, Snapshot } from '../../buffer/index.js';
import type { HandleShapes } from './protocol.js';

/** What a macro may use of an object that stays with the host. Nothing else of it can be reached. */
export const HANDLE_SHAPES: HandleShapes = {
  LineHandle: {
    properties: ['exists', 'number', 'text'],
    methods: ['set', 'next', 'previous', 'select', 'getInfo', 'setInfo'],
  },
  Marker: { properties: ['offset', 'position'], methods: ['remove'] },
  RangeHandle: {
    properties: ['from', 'to', 'exists', 'layer', 'style', 'data', 'grow', 'before', 'after'],
    methods: ['remove'],
  },
  Snapshot: {
    properties: [],
    methods: ['GetText', 'GetLength', 'GetNumberOfLines', 'GetLineText', 'Lines', 'Chunks', 'Slice'],
  },
  iterator: { properties: [], methods: ['next', 'return'] },
};

/** The commands that methods of handles stand for, so that `allow` and `readOnly` bind them too. */
export const COMMAND_BEHIND: ReadonlyMap<string, string> = new Map([
  ['set', 'SetLineText'],
  ['select', 'SetSelectionBoundaries'],
  ['getInfo', 'GetLineAttribute'],
  ['setInfo', 'SetLineAttribute'],
  ['RangeHandle.remove', 'ClearRanges'],
]);

export function kindOf(value: object): string | undefined {
  if (value instanceof LineHandle) return 'LineHandle';
  if (value instanceof Marker) return 'Marker';
  if (value instanceof RangeHandle) return 'RangeHandle';
  if (value instanceof Snapshot) return 'Snapshot';
  const isIterator = Symbol.iterator in value && typeof (value as { next?: unknown }).next === 'function';
  return isIterator ? 'iterator' : undefined;
}

const FIRST_BATCH = 16;
const LARGEST_BATCH = 4096;
const LONGEST_BATCH_TEXT = 48 * 1024;

/** Reads an iterator ahead, in batches that grow, so that a loop that ends early has cost little. */
export class Batches {
  private size: number = FIRST_BATCH;
  private failure: { thrown: unknown } | undefined;

  constructor(
    private readonly iterator: Iterator<unknown>,
    private readonly onEnd: () => void,
  ) {}

  next(): [items: unknown[], done: boolean] {
    if (this.failure) throw this.failure.thrown;
    const items: unknown[] = [];
    try {
      for (let length = 0; items.length < this.size && length < LONGEST_BATCH_TEXT;) {
        const { done, value } = this.iterator.next();
        if (done) {
          this.onEnd();
          return [items, true];
        }
        items.push(value);
        const text: unknown = typeof value === 'string' ? value : (value as { text?: unknown })?.text;
        if (typeof text === 'string') length += text.length;
      }
    } catch (thrown) {
      // The items before it come first.
      this.failure = { thrown };
    }
    this.size = Math.min(this.size * 4, LARGEST_BATCH);
    return [items, false];
  }

  return(): void {
    this.onEnd();
    this.iterator.return?.();
  }
}
