import { existsSync, readdirSync, statSync } from 'node:fs';
import type { BigIntStats } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { STANDARD_INPUT } from './job.js';
import type { Input, Job } from './job.js';
import { isOwnFile } from './journals.js';
import { reasonOf } from './terminal.js';

/** Version control's own files, which an edit would corrupt. */
const NEVER_WALKED = ['.git', '.hg', '.svn'];

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new Error(`${path}: Cannot read it: ${reasonOf(cause)}.`, { cause });
  }
}

const statOf = (path: string): BigIntStats => reading(path, () => statSync(path, { bigint: true }));

/** A glob would silently miss a folder that cannot be read, and a name with a line break. */
function walk(folder: string): string[] {
  return reading(folder, () => readdirSync(folder, { withFileTypes: true })).flatMap((entry) => {
    if (NEVER_WALKED.includes(entry.name)) return [];
    const path = join(folder, entry.name);
    return entry.isDirectory() ? walk(path) : entry.isFile() ? [path] : [];
  });
}

async function match(glob: string): Promise<string[]> {
  const { globSync } = await import('tinyglobby');
  const matches = globSync(glob, { followSymbolicLinks: false, absolute: isAbsolute(glob) });
  const found = matches.filter((path) => !path.split('/').some((part) => NEVER_WALKED.includes(part)));
  if (found.length === 0) throw new Error(`${glob}: No file matches.`);
  return found;
}

/** The files that an argument stands for. A name that exists is never read as a glob. */
async function expand(argument: string): Promise<string[]> {
  const isGlob = !existsSync(argument) && /[*?[{(]/.test(argument);
  if (!isGlob && !statOf(argument).isDirectory()) return [argument];
  return (isGlob ? await match(argument) : walk(argument)).filter((path) => !isOwnFile(path)).sort();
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
      inputs.push({
        path: path === '-' ? './-' : path,
        size: stats.isFile() ? Number(stats.size) : undefined,
      });
    }
  }
  const stream = mode === 'in-place' && inputs.find(({ size }) => size === undefined);
  if (stream === STANDARD_INPUT) throw new Error('-i needs files, and cannot save standard input.');
  if (stream) throw new Error(`${stream.path}: It is not a regular file, so -i cannot save it.`);
  return inputs;
}
