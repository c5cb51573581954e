/** A set of names that belongs to the thread, so that two copies of vipbuf in one program agree on it. */
export function threadSet(name: string): Set<string> {
  const sets = globalThis as unknown as Record<symbol, Set<string> | undefined>;
  return (sets[Symbol.for(`vipbuf.${name}`)] ??= new Set());
}
