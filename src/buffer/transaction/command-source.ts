/** A state in the undo tree. */
export interface HistoryPlace {
  readonly id: number;
  readonly parent: HistoryPlace | undefined;
}

/**
 * What a recorder must know of the transaction that a command ran in. It cannot ask the buffer,
 * since listeners may have edited again by the time that the `command` hook fires.
 */
export interface CommandSource {
  readonly byListener: boolean;
  /** Whether the transaction changed the text. */
  readonly edited: boolean;
  readonly before: HistoryPlace;
  readonly after: HistoryPlace;
}
