import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { pathBelow } from './folders.js';
import { escaped, withPlainParentheses, withSlashes } from './glob-syntax.js';
import { globMatcher } from './libraries.js';

/** Whether `--exclude` names a path. `top` is the folder that the search for it began in. */
export type Exclusion = (path: string, isFolder: boolean, top: string) => boolean;

/** As in an ignore file: a slash at the end asks for a folder, and a glob with no other slash matches at any depth. */
export function exclusionOf(argument: string): Exclusion {
  const typed = withSlashes(argument);
  const glob = typed.replace(/(?<=.)\/+$/, '');
  if (glob === '' || /^!(?!\()/.test(glob))
    throw new Error(`--exclude takes a glob of what to leave out, such as '*.min.js', not '${argument}'.`);
  const parts = glob.replace(/^(\.\/)+/, '').split('/');
  const literal = parts.map((part, at) =>
    existsSync(parts.slice(0, at + 1).join('/')) ? escaped(part) : withPlainParentheses(part),
  );
  const matches = globMatcher(literal.join('/'), true);
  const spellings = (path: string, top: string): (string | undefined)[] => {
    if (!glob.includes('/')) return [basename(path)];
    const below = [pathBelow('.', path), pathBelow(top, path)];
    const whole = [path, resolve(path)].map(withSlashes);
    return glob.startsWith('/')
      ? [...whole, ...below.map((each) => each && `/${each}`)]
      : [...whole, ...below];
  };
  return (path, isFolder, top) =>
    (isFolder || glob === typed) && spellings(path, top).some((each) => each && matches(each));
}
