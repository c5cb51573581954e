/** Resolves on the next turn of the event loop. Await it in long work, so that timers and I/O can run. */
export function nextTurn(): Promise<unknown> {
  // Where there is one, setImmediate comes back without a timer's least delay.
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}
