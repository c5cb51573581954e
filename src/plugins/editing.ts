/** The standard plugins for editing. */
export const editingPlugins = [] as const;
