import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type Ignore from 'ignore';
import { pathBelow, reading } from './folders.js';
import { newIgnoreRules } from './libraries.js';

/** The rules of one ignore file, as a folder at or below it sees them. */
interface Level {
  readonly rules: Ignore.Ignore;
  /** The way from the ignore file to that folder: empty, or ending with `/`. */
  readonly prefix: string;
}

/** The levels that hold in a folder, the nearest first. */
type Scope = readonly Level[] | 'ignored';

function textOf(path: string): string {
  return existsSync(path) && statSync(path).isFile() ? reading(path, () => readFileSync(path, 'utf8')) : '';
}

function levelsIn(file: string): Level[] {
  const text = textOf(file);
  return text === '' ? [] : [{ rules: newIgnoreRules().add(text), prefix: '' }];
}

/** In a submodule or a linked work tree, `.git` is a file that says where the repository is. */
function excludeFileOf(top: string): string {
  const git = resolve(top, /^gitdir: (.+)/.exec(textOf(join(top, '.git')))?.[1] ?? '.git');
  return resolve(git, textOf(join(git, 'commondir')).trim(), 'info', 'exclude');
}

function ignores(levels: readonly Level[], name: string): boolean {
  for (const { rules, prefix } of levels) {
    const { ignored, unignored } = rules.test(prefix + name);
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** A nearer file may have let in a folder that this level ignores, which must not hide what the folder holds. */
function descend({ rules, prefix }: Level, name: string): Level {
  const below = `${prefix}${name}/`;
  if (!rules.ignores(below)) return { rules, prefix: below };
  const exception = `!/${below.replace(/[\\*?[\]]/g, '\\$&')}`;
  return { rules: newIgnoreRules().add(rules).add(exception), prefix: below };
}

const isRepository = (folder: string): boolean => existsSync(join(folder, '.git'));

function isInRepository(folder: string): boolean {
  return isRepository(folder) || (dirname(folder) !== folder && isInRepository(dirname(folder)));
}

/** Says which paths the `.gitignore` files and `.git/info/exclude` name. It reads each of them once. */
export class GitIgnore {
  private readonly scopes = new Map<string, Scope>();

  ignores(path: string, isFolder: boolean): boolean {
    const absolute = resolve(path);
    const scope = this.scopeOf(isFolder ? absolute : dirname(absolute));
    return scope === 'ignored' || (!isFolder && ignores(scope, basename(absolute)));
  }

  private scopeOf(folder: string): Scope {
    let scope = this.scopes.get(folder);
    if (!scope) this.scopes.set(folder, (scope = this.read(folder)));
    return scope;
  }

  private read(folder: string): Scope {
    const own = (): Level[] => levelsIn(join(folder, '.gitignore'));
    const holdsWorkingFolder = pathBelow(folder, '.') !== undefined;
    const isTop = isRepository(folder);
    // Outside a repository, a stray ignore file above the working folder has no say.
    const startsAfresh =
      dirname(folder) === folder || (holdsWorkingFolder && (isTop || !isInRepository(folder)));
    const outer = startsAfresh ? [] : this.scopeOf(dirname(folder));
    const name = basename(folder);
    if (outer === 'ignored' || ignores(outer, `${name}/`)) return 'ignored';
    if (isTop) return [...own(), ...levelsIn(excludeFileOf(folder))];
    return [...own(), ...outer.map((level) => descend(level, name))];
  }
}

/** For a run without `--gitignore`: what to say if git ignores some of the files that it changes. */
export function aboutIgnored(changed: readonly string[], areSaved: boolean): string | undefined {
  const git = new GitIgnore();
  const ignored = changed.filter((path) => {
    try {
      return git.ignores(path, false);
    } catch {
      // An ignore file that cannot be read must not fail a run that did not ask for it.
      return false;
    }
  });
  if (ignored.length === 0) return undefined;
  const which = ignored.length === 1 ? ignored[0] : `${ignored[0]} and ${ignored.length - 1} more`;
  const what = areSaved ? 'changed' : 'would change';
  return `This run ${what} files that git ignores: ${which}. Give --gitignore to leave them alone.`;
}
