/** The standard plugins for macros that need no sandbox. */
export const macroPlugins = [] as const;
