import { macros } from './plugin.js';

export { Macro } from './macro.js';
export type { MacroData, MacroStep } from './macro.js';
export type { PlayOptions, PlayResult } from './player.js';
export type { MacroValue } from './values.js';
export { macros };

/** The standard plugins for macros that need no sandbox. */
export const macroPlugins = [macros] as const;
