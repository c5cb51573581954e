import type { Position, TextBuffer } from '../index.js';
import { render } from './drawing.js';

/** What a matcher tells the test runner, which shows a diff of `expected` and `actual`. */
export interface MatchResult {
  /** Whether it matched. */
  pass: boolean;
  /** What to say if that is not what the test wanted. */
  message: () => string;
  /** What the buffer holds. */
  actual: unknown;
  /** What the test gave. */
  expected: unknown;
}

function compare(what: string, actual: string, expected: string): MatchResult {
  const pass = actual === expected;
  // vitest shows a diff of `expected` and `actual`. Jest shows only the message.
  const values = (): string =>
    pass
      ? `Both: ${JSON.stringify(actual)}`
      : `Expected: ${JSON.stringify(expected)}\nReceived: ${JSON.stringify(actual)}`;
  const message = (): string =>
    `expected the buffer's ${what} ${pass ? 'to differ' : 'to match'}\n\n${values()}`;
  return { pass, actual, expected, message };
}

/** Matchers for vitest's `expect.extend`. */
export const matchers = {
  /** The buffer has this text. */
  toHaveText: (buffer: TextBuffer, text: string): MatchResult => compare('text', buffer.GetText(), text),
  /** The buffer has this text, position and selection, drawn as `render` draws them. */
  toRenderAs: (buffer: TextBuffer, drawing: string): MatchResult =>
    compare('drawing', render(buffer), drawing),
  /** The modification position is here. */
  toHavePosition: (buffer: TextBuffer, ...position: Position): MatchResult =>
    compare('position', buffer.GetModificationPosition().join(':'), position.join(':')),
};
