// How standard code reaches a standard function whose name a program has taken.
import { PLUGINS } from '../api/internals.js';

/** The entries set this key on each standard plugin, to the plugin itself, so that a derived object is not one. */
const STANDARD = Symbol.for('vipbuf.standardPlugin');

export function isStandard(plugin: unknown): boolean {
  return (plugin as { [STANDARD]?: unknown } | undefined)?.[STANDARD] === plugin && plugin !== undefined;
}

/**
 * The buffer's functions and hooks as vipbuf defines them, even where the program has its own by the
 * same name: `standard(buffer).UpdateText(text)`. Overrides of the first release's names still apply.
 * A function's `name` is the one to give to `RunAtEachSelection`. Call through the result, and do
 * not keep it or pass it on as a buffer.
 */
export function standard<Buffer extends object>(buffer: Buffer): Buffer {
  return (buffer as unknown as { [PLUGINS]: { standardView: Buffer } })[PLUGINS].standardView;
}
