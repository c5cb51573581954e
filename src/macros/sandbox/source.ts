/**
 * A script that calls `main` with `helpers`. The sandbox's code is handed over as text, so that it
 * needs no file of its own and survives bundlers. Such functions may use nothing from outside
 * themselves but globals and their parameters.
 */
export function scriptOf<Helpers extends unknown[]>(
  main: (...helpers: Helpers) => unknown,
  ...helpers: Helpers
): string {
  const parts = helpers.map((each) => (typeof each === 'function' ? String(each) : JSON.stringify(each)));
  // Tools that keep function names, such as tsx, put calls of `__name` into each function.
  return `(() => { 'use strict'; const __name = (named) => named; return (${main})(${parts.join()}); })()`;
}
