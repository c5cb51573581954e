import type { TextBuffer } from '../buffer/index.js';

/** What the `cursors` plugin adds, if it is loaded. */
interface ManyCursors {
  HasSecondarySelections?(): boolean;
  RunAtEachSelection?(name: string, ...args: unknown[]): boolean;
}

/**
 * Runs a command at every cursor, and returns false if it returned false at each. With one cursor
 * the command is called directly, so that a recorded macro reads plainly.
 */
export function atEachCursor(buffer: TextBuffer & ManyCursors, name: string, ...args: unknown[]): boolean {
  if (buffer.HasSecondarySelections?.()) return buffer.RunAtEachSelection?.(name, ...args) !== false;
  return Reflect.apply(Reflect.get(buffer, name) as () => unknown, buffer, args) !== false;
}
