/** The standard plugins that need Node. */
export const sandboxPlugins = [] as const;
