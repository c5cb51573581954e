import { IS_WINDOWS } from './libraries.js';

const WILDCARD = /[*?]|\[.+\]|\{.*(?:,|\.\.).*\}|[+@!]\(.*\)|\(.*\|.*\)/s;
const ESCAPED = /\\([^\p{L}\p{N}])/gu;
const INNERMOST_BRACES = /(?<!\\)\{([^{}]*,[^{}]*)\}/;

/** On Windows a backslash parts folders, and escapes nothing. */
export const withSlashes = (glob: string): string => (IS_WINDOWS ? glob.replaceAll('\\', '/') : glob);

/** Parentheses alone are no wildcard, since `report (1).txt` is a common name. */
export const hasWildcard = (glob: string): boolean => WILDCARD.test(glob.replace(ESCAPED, '_'));

export const unescaped = (glob: string): string => glob.replace(ESCAPED, '$1');

export const escaped = (name: string): string => name.replace(/[\\*?[\]{}()!+@|]/g, '\\$&');

/** The matcher would take plain parentheses for a group, and match the name without them. */
export function withPlainParentheses(glob: string): string {
  return glob.replace(/(?<![\\*?+@!])\(([^()|]*)(?<!\\)\)/g, '\\($1\\)');
}

/** Spells out choices such as `{src/a,lib}`, so that the glob can be split at each slash. */
export function withoutSlashInBraces(glob: string): string[] {
  const found = INNERMOST_BRACES.exec(glob);
  if (!found || !/\{(?:[^{}]|\{[^{}]*\})*\/.*\}/s.test(glob)) return [glob];
  const [before, after] = [glob.slice(0, found.index), glob.slice(found.index + found[0].length)];
  return found[1].split(',').flatMap((choice) => withoutSlashInBraces(before + choice + after));
}
