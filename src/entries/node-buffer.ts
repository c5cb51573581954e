import type { BufferWith, Combined, Extended, Plugin } from '../buffer/index.js';
import { sandbox } from '../macros/sandbox/index.js';
import { file } from '../plugins/file/index.js';
import { streams } from '../plugins/streams/index.js';
import { markStandard } from './mark-standard.js';
import { assemble, portablePlugins } from './standard.js';
import type { OptionsWith } from './standard.js';

const standardPlugins: readonly [...typeof portablePlugins, typeof sandbox, typeof streams] = [
  ...portablePlugins,
  sandbox,
  streams,
];

markStandard([...standardPlugins, file]);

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
): Extended<StandardBuffer, Combined<Plugins, 'api'>> {
  return assemble(standardPlugins, options) as Extended<StandardBuffer, Combined<Plugins, 'api'>>;
}
