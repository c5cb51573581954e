export { Macro } from '../../macros/macro.js';
export { macros } from '../../macros/plugin.js';
export type { MacroData, MacroStep } from '../../macros/macro.js';
export type { PlayOptions, PlayResult } from '../../macros/player.js';
export type { MacroValue } from '../../macros/values.js';
