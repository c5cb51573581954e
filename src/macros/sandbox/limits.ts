/** The wall-clock time of a macro, unless `timeoutMs` says otherwise. */
export const DEFAULT_TIMEOUT_MS: number = 5000;

/** The memory of a macro, unless `memoryMb` says otherwise. */
export const DEFAULT_MEMORY_MB: number = 128;

/** The most that `memoryMb` may be. */
export const MAX_MEMORY_MB: number = 65_536;

/** UTF-16 units in one message to or from a macro, and in all that it prints. */
export const MAX_MESSAGE_LENGTH: number = 500_000_000;

/** Calls of a macro's functions by commands, inside one another. Each takes a good part of the host's stack. */
export const MAX_CALLBACK_DEPTH: number = 100;

/** Calls of `Do` inside one another. Each needs a process. */
export const MAX_NESTED_MACROS: number = 8;

/** Calls of `DoAsync` that run at once. Further ones wait their turn. */
export const MAX_PARALLEL_MACROS: number = 8;

/** How long the sandbox's process may take to start. */
export const MAX_START_MS: number = 30_000;

export const MEGABYTE: number = 2 ** 20;
