import { SelectionSet, standard, TextBuffer } from '../buffer/index.js';
import type { Plugin } from '../buffer/index.js';

/** The key by which the engine tells a standard plugin from a program's. */
const STANDARD = Symbol.for('vipbuf.standardPlugin');

/** The key under which a buffer and a standard plugin hold what this copy of vipbuf lends to another. */
const COPY = Symbol.for('vipbuf.copy');

/** It is set up here and not in the engine, which would then always carry `SelectionSet`. */
function thisCopy(): { plugins: Map<string, Plugin> } {
  const { prototype } = TextBuffer;
  if (!(COPY in prototype))
    Object.defineProperty(prototype, COPY, { value: { SelectionSet, standard, plugins: new Map() } });
  return Reflect.get(prototype, COPY) as { plugins: Map<string, Plugin> };
}

/** Marks plugins, and those that they require, as standard. Their newer names then give way to a program's. */
export function markStandard(plugins: readonly Plugin[]): void {
  for (const plugin of plugins) {
    if (STANDARD in plugin) continue;
    const copy = thisCopy();
    copy.plugins.set(plugin.name, plugin);
    Object.defineProperties(plugin, { [STANDARD]: { value: plugin }, [COPY]: { value: copy } });
    markStandard((plugin as { requires?: readonly Plugin[] }).requires ?? []);
  }
}
