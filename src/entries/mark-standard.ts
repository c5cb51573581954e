import type { Plugin } from '../buffer/index.js';

/** The key by which the engine tells a standard plugin from a program's. */
const STANDARD = Symbol.for('vipbuf.standardPlugin');

/** Marks plugins, and those that they require, as standard. Their newer names then give way to a program's. */
export function markStandard(plugins: readonly Plugin[]): void {
  for (const plugin of plugins) {
    if (STANDARD in plugin) continue;
    Object.defineProperty(plugin, STANDARD, { value: plugin });
    markStandard((plugin as { requires?: readonly Plugin[] }).requires ?? []);
  }
}
