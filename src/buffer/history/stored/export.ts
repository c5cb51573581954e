// A whole history as one JSON value, for a page to keep where it likes.
import { ENGINE, ROPE } from '../../api/internals.js';
import type { TextBuffer } from '../../api/text-buffer.js';
import { VipbufError } from '../../errors.js';
import type { Rope } from '../../rope/rope.js';
import { History } from '../history.js';
import { route } from '../revision.js';
import type { Revision } from '../revision.js';
import { StepEncoder } from './encode.js';
import { LazyTree } from './lazy-tree.js';
import type { BatchSource } from './lazy-tree.js';
import { checkHead, expect, isObject, Malformed } from './records.js';
import { applyStep, scratchOf } from './verify.js';

const VERSION = 1;

/**
 * An undo tree as plain JSON. Treat all but `version` as opaque. docs/undo-format.md describes the format.
 */
export interface UndoHistoryJSON {
  /** The version of the format. Every later release reads it. */
  readonly version: number;
}

/** The length and two 32-bit multiplicative hashes. They guard against a mix-up of texts, not against forgery. */
function fingerprintOf(buffer: TextBuffer): string {
  let [first, second] = [0x811c9dc5, 1];
  for (const chunk of buffer.Snapshot().Chunks()) {
    for (let at = 0; at < chunk.length; at++) {
      const unit = chunk.charCodeAt(at);
      first = Math.imul(first ^ unit, 0x01000193);
      second = Math.imul(second ^ (second >>> 15) ^ unit, 0x2c1b3c6d);
    }
  }
  return [buffer[ROPE].length(), first >>> 0, second >>> 0].join('-');
}

export function exportHistory(buffer: TextBuffer): UndoHistoryJSON {
  const { history } = buffer[ENGINE].timeline;
  const { current, lastId, began } = history;
  const [root, ...steps] = history.all();
  history.outside?.updateAll(current);
  const batches = [...new StepEncoder(began, (text) => text.GetText()).batches([], steps, [root, ...steps])];
  const depth = route(current, root).undo.length;
  const json = {
    version: VERSION,
    text: fingerprintOf(buffer),
    head: { root: root.id, rootTime: began + root.time, current: current.id, last: lastId, depth },
    steps: batches.flatMap((batch) => batch.steps),
    redo: batches.flatMap((batch) => batch.redo ?? []),
  };
  return json;
}

function plainText(stored: unknown): string {
  expect(typeof stored === 'string', 'the text of an edit is no string');
  return stored;
}

/** Walks to every revision and back. */
function verifyAll(text: Rope, { current }: History): void {
  let root = current;
  for (; root.parent; root = root.parent) {
    expect(!root.drift, `step ${root.id} has outside edits`);
    applyStep(text, root, true);
  }
  for (let step = root.child; step;) {
    expect(!step.drift, `step ${step.id} has outside edits`);
    applyStep(text, step, false);
    let next = step.child;
    for (; !next && step.parent; step = step.parent as Revision) {
      applyStep(text, step, true);
      next = step.sibling;
    }
    step = next;
  }
}

function historyOf(buffer: TextBuffer, json: unknown): History {
  expect(isObject(json), 'it is not what ExportUndoHistory() gives');
  const { version } = json;
  expect(typeof version === 'number', 'it is not what ExportUndoHistory() gives');
  expect(version === VERSION, `it has the format ${version}, and this version of vipbuf reads ${VERSION}`);
  expect(json.text === fingerprintOf(buffer), 'it was exported with another text');
  const batches = [{ steps: json.steps, redo: json.redo }];
  const source: BatchSource = {
    previous: () => (batches.length > 0 ? [batches.pop(), plainText] : undefined),
    failed(error: unknown): void {
      throw error;
    },
  };
  const rope = buffer[ROPE];
  const { history } = new LazyTree(
    checkHead(json.head),
    buffer[ENGINE].timeline.history.limit,
    rope.shape,
    source,
  );
  verifyAll(scratchOf(rope), history);
  history.depth = route(history.current, history.oldest()).undo.length;
  return history;
}

/** Gives a buffer the history that was exported with its text. Every step is checked first. */
export function importHistory(buffer: TextBuffer, given: unknown): void {
  const { timeline } = buffer[ENGINE];
  let history: History;
  try {
    history = historyOf(buffer, typeof given === 'string' ? JSON.parse(given) : given);
  } catch (cause) {
    if (!(cause instanceof Malformed || cause instanceof SyntaxError)) throw cause;
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `undoHistory cannot be used: ${cause.message}. Give the text that it was exported with, or leave it out.`,
      { cause },
    );
  }
  if (history.limit === 0) return;
  history.trim();
  timeline.history = history;
  timeline.savedId = history.current.id;
  timeline.closeStep(false);
}

/** For a buffer whose history is stored: what runs `clear`, which forgets every step, and erases the store. */
export const erasers: WeakMap<TextBuffer, (clear: () => void) => void> = new WeakMap();

/** Forgets every step. The present revision keeps its number, and so its edited mark. */
export function clearHistory(buffer: TextBuffer): void {
  const { timeline } = buffer[ENGINE];
  const clear = (): void => {
    const { limit, current, lastId } = timeline.history;
    timeline.history = new History(limit, current.id);
    timeline.history.lastId = lastId;
    timeline.closeStep(false);
  };
  const erase = erasers.get(buffer);
  if (erase) erase(clear);
  else clear();
}
