import type { TextBuffer } from '../buffer/index.js';

const allowLists = new WeakMap<TextBuffer, ReadonlySet<string>>();

/** Runs a sandboxed macro's call so that a recorded macro which it plays is bound by the same `allow` list. */
export function underAllowList<T>(
  buffer: TextBuffer,
  allow: ReadonlySet<string> | undefined,
  call: () => T,
): T {
  if (!allow) return call();
  const outer = allowLists.get(buffer);
  allowLists.set(buffer, outer ? new Set([...allow].filter((name) => outer.has(name))) : allow);
  try {
    return call();
  } finally {
    if (outer) allowLists.set(buffer, outer);
    else allowLists.delete(buffer);
  }
}

export function isAllowed(buffer: TextBuffer, name: string): boolean {
  return allowLists.get(buffer)?.has(name) ?? true;
}
