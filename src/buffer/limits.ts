/** Spaces that one edit may add to reach a position past the end of a line. */
export const MAX_PADDING: number = 2 ** 24;

/** UTF-16 units in one string that the buffer returns. V8 cannot hold much more. */
export const MAX_STRING_LENGTH: number = 500_000_000;

/** Elements in one array that the buffer returns. V8 aborts the process not far above this. */
export const MAX_ARRAY_LENGTH: number = 50_000_000;

/** A count that makes work in proportion to itself, whatever the size of the text. */
export const MAX_REPEAT: number = 1_000_000_000;

/** Commands and undo groups open inside one another. */
export const MAX_NESTING: number = 500;

/** Events that listeners may cause in a chain, each by editing in answer to the one before. */
export const MAX_LISTENER_CHAIN: number = 100;
