/** The standard plugins for searching. */
export const searchPlugins = [] as const;
