import { existsSync, statSync } from 'node:fs';
import type { BigIntStats } from 'node:fs';
import { join } from 'node:path';
import { STANDARD_INPUT } from './job.js';
import type { Input, Job } from './job.js';
import { isOwnFile } from './journals.js';
import { reasonOf } from './terminal.js';

/** Version control's own files, which an edit would corrupt. */
const NEVER_WALKED = ['.git', '.hg', '.svn'].flatMap((name) => [`**/${name}`, `**/${name}/**`]);

function statOf(path: string): BigIntStats {
  try {
    return statSync(path, { bigint: true });
  } catch (cause) {
    throw new Error(`${path}: Cannot read it: ${reasonOf(cause)}.`, { cause });
  }
}

/** The files that an argument stands for. A name that exists is never read as a glob. */
async function expand(argument: string): Promise<string[]> {
  const isFolder = existsSync(argument) && statOf(argument).isDirectory();
  if (!isFolder && (existsSync(argument) || !/[*?[{(]/.test(argument))) return [argument];
  const { globSync } = await import('tinyglobby');
  const options = { followSymbolicLinks: false, ignore: NEVER_WALKED };
  const found = isFolder
    ? globSync('**', { ...options, cwd: argument, dot: true }).map((path) => join(argument, path))
    : globSync(argument, { ...options, absolute: argument.startsWith('/') });
  if (!isFolder && found.length === 0) throw new Error(`${argument}: No file matches.`);
  return found.filter((path) => !isOwnFile(path)).sort();
}

export async function findInputs(paths: readonly string[], mode: Job['mode']): Promise<Input[]> {
  const inputs: Input[] = [];
  const seen = new Set<string>();
  for (const argument of paths.length > 0 ? paths : ['-']) {
    if (argument === '-') {
      if (!inputs.includes(STANDARD_INPUT)) inputs.push(STANDARD_INPUT);
      continue;
    }
    for (const path of await expand(argument)) {
      const stats = statOf(path);
      const identity = stats.ino > 0n ? `${stats.dev}:${stats.ino}` : path;
      // A file that is reached twice, by any name, is still edited once.
      if (mode !== 'print' && seen.has(identity)) continue;
      seen.add(identity);
      inputs.push({ path, size: stats.isFile() ? Number(stats.size) : undefined });
    }
  }
  const stream = mode === 'in-place' && inputs.find(({ size }) => size === undefined);
  if (stream === STANDARD_INPUT) throw new Error('-i needs files, and cannot save standard input.');
  if (stream) throw new Error(`${stream.path}: It is not a regular file, so -i cannot save it.`);
  return inputs;
}
