/** Lets timers and I/O run, which work that never has to wait would starve. */
export function nextTurn(): Promise<unknown> {
  // Where there is one, setImmediate comes back without a timer's least delay.
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}
