/**
 * A script that calls `main` with `helpers`. The sandbox's code is handed over as text, so that it
 * needs no file of its own and survives bundlers. Such functions may use nothing from outside
 * themselves but globals and their parameters.
 *
 * Name top-level functions directly in the call. The build then puts a `String` object with the
 * function's text in its place: see scripts/build-script-texts.js.
 */
export function scriptOf<Helpers extends unknown[]>(
  main: (...helpers: Helpers) => unknown,
  ...helpers: Helpers
): string {
  const parts = helpers.map((each) =>
    typeof each === 'function' || each instanceof String ? String(each) : JSON.stringify(each),
  );
  // Where the source runs unbuilt, tools that keep function names, such as tsx, put calls of `__name` into each function.
  return `(() => { 'use strict'; const __name = (named) => named; return (${main})(${parts.join()}); })()`;
}
