// How standard code reaches a standard function whose name a program has taken.
import { PLUGINS } from '../api/internals.js';
import { check } from '../check.js';
import { copyOf } from '../copies.js';

/** The entries set this key on each standard plugin, to the plugin itself, so that a derived object is not one. */
const STANDARD = Symbol.for('vipbuf.standardPlugin');

export function isStandard(plugin: unknown): boolean {
  return (plugin as { [STANDARD]?: unknown } | undefined)?.[STANDARD] === plugin && plugin !== undefined;
}

/**
 * Gives access to vipbuf's own functions and hooks, even if your program has added its own under the same
 * name: `standard(buffer).UpdateText(text)`. Overrides of names from the first release still apply.
 *
 * To run such a function with `RunAtEachSelection`, pass the function's `name` property. Do not keep the
 * result, or pass it on as a buffer.
 */
export function standard<Buffer extends object>(buffer: Buffer): Buffer {
  const host = (buffer as { [PLUGINS]?: { standardView: Buffer } } | undefined)?.[PLUGINS];
  return (
    host?.standardView ?? copyOf(buffer)?.standard(buffer) ?? check.fail('The buffer', 'a TextBuffer', buffer)
  );
}
