import type { TextBuffer } from '../buffer/index.js';

/** What the `cursors` plugin adds, if it is loaded. */
interface ManyCursors {
  HasSecondarySelections?(): boolean;
  RunAtEachSelection?(name: string, ...args: unknown[]): boolean;
}

/**
 * Runs a command at every cursor. Returns false if the command returned false at all of them. With only one
 * cursor, it calls the command directly, so that a recorded macro stays simple.
 */
export function atEachCursor(buffer: TextBuffer & ManyCursors, name: string, ...args: unknown[]): boolean {
  if (buffer.HasSecondarySelections?.()) return buffer.RunAtEachSelection?.(name, ...args) !== false;
  // Not with `Reflect.get`, which V8 does not cache, and which so walks past each plugin's prototype.
  return (buffer as unknown as Record<string, (...args: unknown[]) => unknown>)[name](...args) !== false;
}
