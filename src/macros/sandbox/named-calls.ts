const LONGEST_CODE = 4096;
const MENTION = /\bbuffer\b(?:\.(\w+)\()?/g;
/** The ways to reach a global without writing its name. */
const INDIRECT = /\b(?:globalThis|this|eval|Function|constructor)\b|\\u/;

/**
 * The functions that a short macro calls, each with its index in `names`, if calling them by name is
 * all that it does with `buffer`. Making the other hundreds would take a fifth of such a macro's time.
 */
export function namedCalls(code: string, names: readonly string[]): [string, number][] | undefined {
  if (code.length > LONGEST_CODE || INDIRECT.test(code)) return undefined;
  const calls = Array.from(code.matchAll(MENTION), ([, name]): [string, number] => [
    name,
    names.indexOf(name),
  ]);
  return calls.every(([, index]) => index >= 0) ? calls : undefined;
}
