import type { BufferWith, Combined, Plugin } from '../buffer/index.js';
import { sandbox } from '../macros/sandbox/index.js';
import { streams } from '../plugins/streams/index.js';
import { assemble, portablePlugins } from './standard.js';
import type { OptionsWith } from './standard.js';

const standardPlugins: readonly [...typeof portablePlugins, typeof sandbox, typeof streams] = [
  ...portablePlugins,
  sandbox,
  streams,
];

/** A buffer with the standard plugins and `Do`. */
export interface StandardBuffer extends BufferWith<typeof standardPlugins> {}

/** The options of `createBuffer`: the engine's, the standard plugins', and those of `Plugins`. */
export type BufferOptions<Plugins extends readonly Plugin[] = []> = OptionsWith<
  typeof standardPlugins,
  Plugins
>;

/** Makes a buffer with the standard plugins and `Do`. It is cheap enough to call for each test. */
export function createBuffer<const Plugins extends readonly Plugin[] = []>(
  options?: BufferOptions<Plugins>,
): StandardBuffer & Combined<Plugins, 'api'> {
  return assemble(standardPlugins, options) as StandardBuffer & Combined<Plugins, 'api'>;
}
