/**
 * Shares a buffer's text with other people through Yjs.
 * @module vipbuf/yjs
 */
import type * as Y from 'yjs';
import { check, VipbufError } from '../../browser.js';
import type { TextBuffer } from '../../browser.js';
import { checkBuffer } from '../shared/connection.js';
import { Binding } from './binding.js';
import type { Awareness } from './cursors.js';

/** The options of `bindYText`. */
export interface YTextOptions {
  /**
   * An `Awareness` from `y-protocols`, through which the buffer's cursor is shared. The other users' cursors
   * become ranges in the layer `'yjs'`.
   */
  readonly awareness?: Awareness | undefined;
}

const boundTexts = new WeakMap<TextBuffer, Set<Y.Text>>();

/**
 * Keeps a buffer and a `Y.Text` equal. Returns a function that unbinds them. Undo leaves remote edits alone.
 *
 * If the `Y.Text` is empty at the start, it gets the buffer's text. Otherwise its text replaces the buffer's.
 */
export function bindYText(buffer: TextBuffer, ytext: Y.Text, options?: YTextOptions): () => void {
  checkBuffer(buffer);
  const { awareness } = check.options(options, 'The options', ['awareness']);
  if (typeof ytext?.applyDelta !== 'function' || !ytext.doc) {
    return check.fail('The text', 'a Y.Text that is part of a Y.Doc, as doc.getText() gives', ytext);
  }
  if (awareness !== undefined && typeof awareness?.getStates !== 'function') {
    check.fail('"awareness"', 'an Awareness from y-protocols', awareness);
  }
  const bound = boundTexts.get(buffer) ?? new Set();
  if (bound.has(ytext)) {
    throw new VipbufError('INVALID_STATE', 'The buffer is bound to this Y.Text already. Unbind it first.');
  }
  boundTexts.set(buffer, bound.add(ytext));
  const { link } = new Binding(buffer, ytext, ytext.doc, awareness, () => bound.delete(ytext));
  link.open();
  return link.close;
}
