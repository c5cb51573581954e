/** Loads a library on first use. The build replaces this file: see scripts/build-libraries.js. */
export function loadPacked(name: 'editorconfig'): unknown {
  return process.getBuiltinModule('node:module').createRequire(import.meta.url)(name);
}
