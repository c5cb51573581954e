import type { Frame } from '../protocol.js';

/** Matching that the page wants to do, and that the worker must get through first. */
export interface Rehearsal {
  readonly regex: RegExp;
  readonly text: string;
  readonly from: number;
  readonly most: number;
}

/** The worker answers `prepare` and `rehearse` with an empty `control` frame. */
export type ToWorker =
  | Frame
  | { kind: 'prepare'; memoryMb: number; setup: { wasm: string; guestScript: string } | undefined }
  | ({ kind: 'rehearse' } & Rehearsal);

export type FromWorker = Frame | { kind: 'died'; text: string };
