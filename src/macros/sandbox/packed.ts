/** Loads a library on first use. The build replaces this file: see scripts/build-libraries.js. */
export function loadPacked(name: 'acorn' | 'quickjs'): unknown {
  const load = process.getBuiltinModule('node:module').createRequire(import.meta.url);
  // QuickJS runs only in its packed form.
  return load(name === 'quickjs' ? '../../../dist/packed-quickjs.cjs' : name);
}
