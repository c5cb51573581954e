/** The standard plugins for an editor's view. */
export const viewingPlugins = [] as const;
