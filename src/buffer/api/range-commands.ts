import { check } from '../check.js';
import type { AddedText, RangeGrowth } from '../ranges/range.js';
import type { RopeReader } from '../rope/reader.js';
import { detach } from '../strings.js';
import { checkRange } from './coordinates.js';
import { ENGINE, KINDS, ROPE } from './internals.js';
import type { Kinds } from './internals.js';
import { LineCommands } from './line-commands.js';
import { RangeChanges } from './range-changes.js';
import type { PlannedRange } from './range-changes.js';
import { handleOf } from './range-handle.js';
import type { RangeHandle } from './range-handle.js';

/** How a range behaves and what it carries. */
export interface RangeOptions {
  /**
   * The layer that the range belongs to. The default is `'default'`. If a layer's name starts with a dot,
   * `GetRanges` lists it only when asked for it by name.
   */
  readonly layer?: string | undefined;
  /** The name of the style to draw it in. */
  readonly style?: string | undefined;
  /** Any value of yours. It is kept, not copied. */
  readonly data?: unknown;
  /**
   * Which edges of the range grow to include text that is inserted exactly at them. The default is `'none'`.
   */
  readonly grow?: RangeGrowth | undefined;
  /** Text to display before the range, such as an inlay hint. It is not part of the buffer's text. */
  readonly before?: AddedText | undefined;
  /** Text to display after the range. It is not part of the buffer's text. */
  readonly after?: AddedText | undefined;
}

/** One of the ranges given to `SetRanges`. */
export interface RangeRequest extends RangeOptions {
  /** The offset where it starts. */
  readonly from: number;
  /** The offset where it ends. */
  readonly to: number;
}

/** Which ranges `GetRanges` lists. */
export interface RangeQuery {
  /** Lists only this layer. By default, every layer is listed whose name does not start with a dot. */
  readonly layer?: string | undefined;
  /** The offset where the part to look in starts. The default is 0. */
  readonly from?: number | undefined;
  /** The offset where the part to look in ends. The default is the end of the text. */
  readonly to?: number | undefined;
}

const HOOK: unique symbol = Symbol('rangesChange');

const DEFAULT_LAYER = 'default';
const GROWTHS = ['none', 'start', 'end', 'both'] as const;
const OPTION_KEYS = ['layer', 'style', 'data', 'grow', 'before', 'after'] as const;
const REQUEST_KEYS = ['from', 'to', ...OPTION_KEYS] as const;

/** Parts of the text that follow edits, in named layers. Adding and removing them is neither undone nor recorded. */
export abstract class RangeCommands extends LineCommands {
  /** @internal */
  static override readonly [KINDS]: Kinds = { groups: 'AddRange SetRanges ClearRanges' };

  /**
   * Taken before plugins load, since a program's own hook may then take its name.
   * @internal
   */
  readonly [HOOK]: object = this[ENGINE].notifier.hooks.rangesChange;

  /**
   * Adds a range between two offsets. The range follows its text through edits. This adds no undo step, and
   * macros do not record it.
   */
  AddRange(from: number, to: number, options?: RangeOptions): RangeHandle {
    const given = check.options(options, 'The options', OPTION_KEYS);
    const { layer = DEFAULT_LAYER } = given;
    const planned = planRange(this[ROPE], from, to, check.string(layer, 'The layer'), given);
    const changes = changesOf(this);
    return handleOf(changes, changes.add(planned));
  }

  /**
   * Replaces all ranges of a layer. Returns the new ranges in the order given. This adds no undo step, and
   * macros do not record it.
   */
  SetRanges(layer: string, list: readonly RangeRequest[]): RangeHandle[] {
    check.string(layer, 'The layer');
    if (!Array.isArray(list)) check.fail('The ranges', 'an array', list);
    const planned = Array.from(list, (request: RangeRequest | undefined) => {
      this[ENGINE].budget?.spend(0);
      const given = check.options(request, 'The range', REQUEST_KEYS);
      if ((given.layer ?? layer) !== layer) {
        check.fail('The layer of each range', `${JSON.stringify(layer)} or left out`, given.layer);
      }
      return planRange(this[ROPE], given.from as number, given.to as number, layer, given);
    });
    const changes = changesOf(this);
    return changes.replaceLayer(layer, planned).map((range) => handleOf(changes, range));
  }

  /**
   * Lists the ranges that overlap or touch the text between `query.from` and `query.to`. They are sorted by
   * start, then by end.
   */
  GetRanges(query?: RangeQuery): RangeHandle[] {
    const { layer, from = 0, to = Infinity } = check.options(query, 'The query', ['layer', 'from', 'to']);
    if (layer !== undefined) check.string(layer, 'The layer');
    check.index(from, '"from"');
    if (to !== Infinity) check.count(to, '"to"', from, Infinity);
    const { ranges } = this[ENGINE].document;
    if (!ranges) return [];
    const changes = changesOf(this);
    return ranges.sort(ranges.touching(layer, from, to)).map((range) => handleOf(changes, range));
  }

  /**
   * Removes all ranges of a layer, by default the layer `'default'`. This adds no undo step, and macros do
   * not record it.
   */
  ClearRanges(layer: string = DEFAULT_LAYER): void {
    changesOf(this).replaceLayer(check.string(layer, 'The layer'), []);
  }
}

function changesOf(buffer: RangeCommands): RangeChanges {
  return RangeChanges.of(buffer[ENGINE], buffer[HOOK]);
}

function planRange(
  rope: RopeReader,
  from: number,
  to: number,
  layer: string,
  { style, data, grow = 'none', before, after }: RangeOptions,
): PlannedRange {
  checkRange(rope, from, to);
  const traits = {
    layer,
    style: styleOf(style),
    data,
    grow: check.oneOf(grow, '"grow"', GROWTHS),
    before: addedTextOf(before, '"before"'),
    after: addedTextOf(after, '"after"'),
  };
  return { from: rope.pairStart(from), to: rope.pairStart(to), traits };
}

function styleOf(style: unknown): string | undefined {
  return style === undefined ? undefined : check.string(style, '"style"');
}

function addedTextOf(given: AddedText | undefined, name: string): AddedText | undefined {
  if (given === undefined) return undefined;
  if (typeof given === 'string') return detach(given);
  if (typeof given !== 'object') check.fail(name, 'a string or { text, style }', given);
  const { text, style } = check.options(given, name, ['text', 'style']);
  const kept = { text: detach(check.string(text, `The text of ${name}`)) };
  return Object.freeze(style === undefined ? kept : { ...kept, style: styleOf(style) });
}
