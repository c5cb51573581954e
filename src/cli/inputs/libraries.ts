// Most runs need neither library, and loading one takes longer than a small job does.
import type Ignore from 'ignore';

type Picomatch = (
  glob: string,
  options: { dot: boolean; nocase: boolean; posix: boolean; nonegate: boolean; windows: boolean },
) => (path: string) => boolean;

const load = (name: string): unknown =>
  process.getBuiltinModule('node:module').createRequire(import.meta.url)(name);

export const IS_WINDOWS: boolean = process.platform === 'win32';

/** One spelling for all that the system takes for the same name. macOS may list `é` as `e` and an accent. */
export function comparable(name: string): string {
  return IS_WINDOWS ? name.toLowerCase() : process.platform === 'darwin' ? name.normalize('NFC') : name;
}

/** Tests paths that are written with `/`. With `dot`, wildcards match hidden names too. */
export function globMatcher(glob: string, dot: boolean): (path: string) => boolean {
  const options = { dot, nocase: IS_WINDOWS, posix: true, nonegate: true, windows: false };
  const matches = (load('picomatch') as Picomatch)(comparable(glob), options);
  // The library's wildcards stop at a line break.
  return (path) => matches(comparable(path).replace(/[\n\r\u2028\u2029]/g, '\ufffd'));
}

export function newIgnoreRules(): Ignore.Ignore {
  // git sets core.ignoreCase where the file system ignores case, as these two usually do.
  const ignorecase = IS_WINDOWS || process.platform === 'darwin';
  return (load('ignore') as typeof Ignore)({ ignorecase, allowRelativePaths: true });
}
