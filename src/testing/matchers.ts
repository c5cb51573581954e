import type { Position, TextBuffer } from '../index.js';
import { render } from './drawing.js';

/** What a matcher returns to the test runner. */
export interface MatchResult {
  /** Whether the buffer matched. */
  pass: boolean;
  /** The message to show if the test fails. */
  message: () => string;
  /** The buffer's value. */
  actual: unknown;
  /** The value that the test gave. */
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

/** Matchers to pass to `expect.extend`, in vitest or Jest. */
export const matchers = {
  /** Checks the buffer's text. */
  toHaveText: (buffer: TextBuffer, text: string): MatchResult => compare('text', buffer.GetText(), text),
  /** Checks the buffer's text, cursor and selection, drawn as `render` draws them. */
  toRenderAs: (buffer: TextBuffer, drawing: string): MatchResult =>
    compare('drawing', render(buffer), drawing),
  /** Checks the cursor's line and character. */
  toHavePosition: (buffer: TextBuffer, ...position: Position): MatchResult =>
    compare('position', buffer.GetModificationPosition().join(':'), position.join(':')),
};
