import type { Host } from './host.js';

/** Runs a command at every cursor. With one cursor it is called directly, so that a recorded macro reads plainly. */
export function atEachCursor(buffer: Host, name: string, ...args: unknown[]): boolean {
  if (buffer.HasSecondarySelections()) return buffer.RunAtEachSelection(name, ...args);
  return Reflect.apply(Reflect.get(buffer, name) as () => unknown, buffer, args) !== false;
}
