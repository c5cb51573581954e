/** The most selections that a buffer may have. */
export const MAX_SELECTIONS: number = 1_000_000;
