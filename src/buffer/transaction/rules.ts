/** Limits on the work done inside a transaction. */
export interface Budget {
  /**
   * The time by which the work must end, on the clock of `performance.now()`. Use it for work that cannot
   * call `spend`.
   */
  readonly deadline: number;
  /**
   * Call this often in long work. Pass the length of any new text that you hold in memory, or else 0. It
   * throws when a limit is reached.
   */
  spend(units: number): void;
  /**
   * Returns whether the running macro may call the function with this name. A command that runs others by
   * name must check this.
   */
  allows?(name: string): boolean;
  /** @internal Called before this many bytes are allocated in one step. Throws if the heap could not take them. */
  reserve?(bytes: number): void;
  /** @internal Called before matching that may not end, where nothing could stop it. Throws if it must not start. */
  rehearse?(regex: RegExp, text: string, from: number, most: number): void;
}

/** What holds inside a transaction. One that opens inside it starts with the same rules. */
export interface Rules {
  readonly budget: Budget | undefined;
  /** The depth of the innermost macro, whose commands are steps to an undo inside it; 0 if there is none. */
  readonly macroDepth: number;
  /** The undo groups that were open when that macro began, which it may not close. */
  readonly groupFloor: number;
  /** Whether edits are made outside the undo history. */
  readonly outside: boolean;
  /** Whether edits pass the host's `SetReadOnly(true)`. */
  readonly ignoreReadOnly: boolean;
  /** Who the edits are from. */
  readonly tag: unknown;
}

export const DEFAULT_RULES: Rules = {
  budget: undefined,
  macroDepth: 0,
  groupFloor: 0,
  outside: false,
  ignoreReadOnly: false,
  tag: undefined,
};

/** A budget that holds work to both of these. */
export function both(outer: Budget | undefined, inner: Budget | undefined): Budget | undefined {
  if (!outer || !inner) return outer ?? inner;
  return {
    deadline: Math.min(outer.deadline, inner.deadline),
    allows: (name: string): boolean => outer.allows?.(name) !== false && inner.allows?.(name) !== false,
    rehearse: outer.rehearse ?? inner.rehearse,
    reserve(bytes: number): void {
      outer.reserve?.(bytes);
      inner.reserve?.(bytes);
    },
    spend(units: number): void {
      outer.spend(units);
      inner.spend(units);
    },
  };
}
