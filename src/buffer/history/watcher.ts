import type { Revision } from './revision.js';

/** What a history tells the code that stores it, so that only what changed has to be written. */
export interface HistoryWatcher {
  /** New steps, oldest first. The provisional steps of a transaction are not listed. */
  readonly added: Revision[];
  /** Steps that took more drift. */
  readonly drifted: Set<Revision>;
  /** Steps whose edits were mapped over their drift. */
  readonly mapped: Set<Revision>;
  /** Called before a step is undone or redone. It may refuse by throwing. */
  beforeTravel(step: Revision, back: boolean): void;
}
