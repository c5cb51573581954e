import type { BufferWith, Combined, Extended, Plugin } from '../buffer/index.js';
import { assemble, portablePlugins } from './standard.js';
import type { OptionsWith } from './standard.js';

/** A buffer with the standard plugins that run anywhere. */
export interface BrowserBuffer extends BufferWith<typeof portablePlugins> {}

/** Makes a buffer with the standard plugins, but without files and `Do`. */
export function createBuffer<const Plugins extends readonly Plugin[] = []>(
  options?: OptionsWith<typeof portablePlugins, Plugins>,
): Extended<BrowserBuffer, Combined<Plugins, 'api'>> {
  return assemble(portablePlugins, options) as Extended<BrowserBuffer, Combined<Plugins, 'api'>>;
}
