// Keys under which public objects hold their insides. They are not exported from the package.
export const ROPE: unique symbol = Symbol('rope');
export const CURSOR: unique symbol = Symbol('cursor');
export const ENGINE: unique symbol = Symbol('engine');
export const PLUGINS: unique symbol = Symbol('plugins');
export const PARTS: unique symbol = Symbol('parts');
export const PLAN: unique symbol = Symbol('plan');

/** The key under which each class of the buffer lists what its functions are. */
export const KINDS: unique symbol = Symbol('kinds');

/** Names, with blanks between them. A function that is in no list is a query that macros may call. */
export interface Kinds {
  readonly commands?: string;
  readonly methods?: string;
  /** Commands and queries that macros may not call. */
  readonly hostOnly?: string;
  /** Commands that open their own transaction, so that the commands inside them count as outermost. */
  readonly groups?: string;
}
