import { DEFAULT_SHAPE, treeOf } from '../rope/node.js';
import type { Content } from '../rope/node.js';
import { concat, slice } from '../rope/splice.js';
import { detach } from '../strings.js';
import type { TextKind } from './algebra.js';

/** Strings are joined up to this length. Longer text becomes a tree, which has no limit. */
const LONGEST_JOINED_STRING = 2 ** 20;

/** Text as the rope holds it. Big text is cut and joined without being copied. */
export const CONTENT: TextKind<Content> = {
  empty: '',
  length: (text: Content): number => text.length,

  slice(text: Content, from: number, to: number): Content {
    if (from === to) return '';
    if (typeof text !== 'string') return slice(text, from, to);
    // A short slice must not keep a long string alive.
    return to - from <= DEFAULT_SHAPE.leaf ? detach(text.slice(from, to)) : text.slice(from, to);
  },

  join(first: Content, second: Content): Content {
    if (first.length === 0) return second;
    const areStrings = typeof first === 'string' && typeof second === 'string';
    if (areStrings && first.length + second.length <= LONGEST_JOINED_STRING) return first + second;
    return concat(treeOf(first, DEFAULT_SHAPE), treeOf(second, DEFAULT_SHAPE), DEFAULT_SHAPE);
  },
};

/** Text of which only the length matters. */
export const LENGTH: TextKind<number> = {
  empty: 0,
  length: (length: number): number => length,
  slice: (_: number, from: number, to: number): number => to - from,
  join: (first: number, second: number): number => first + second,
};
