// A real source tree for the benchmark, and the contender that edits a fresh copy of it.
import { isUtf8 } from 'node:buffer';
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { MB } from './inputs.js';
import { program } from './measure.js';

/** A word that only `RARE_FILES` of the files hold. */
export const RARE_WORD = 'fetchAccountLegacy';
const RARE_FILES = 30;
const FILES = 7000;
/** A few packages are mostly bundles of many megabytes, which no project would edit. */
const LARGEST_FILE = MB;

const modules = fileURLToPath(new URL('../node_modules', import.meta.url));

function filesBelow(top, folder = '') {
  return readdirSync(join(top, folder), { withFileTypes: true })
    .sort((one, other) => (one.name < other.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? filesBelow(top, path) : entry.isFile() ? [path] : [];
    });
}

/** The first text files of node_modules. Binary files are left out, since sed would edit them. */
export function sourceTree(folder, scale) {
  const tree = join(folder, 'tree');
  if (existsSync(tree)) return tree;
  const wanted = Math.ceil(FILES * scale);
  const gap = Math.ceil(wanted / RARE_FILES);
  let count = 0;
  for (const path of filesBelow(modules).filter((each) => !each.startsWith('.'))) {
    const bytes = readFileSync(join(modules, path));
    if (bytes.length > LARGEST_FILE || bytes.includes(0) || !isUtf8(bytes)) continue;
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    const added = count % gap === 0 ? `\n${RARE_WORD}();\n` : '';
    writeFileSync(join(tree, path), Buffer.concat([bytes, Buffer.from(added)]));
    if (++count === wanted) break;
  }
  return tree;
}

function hashOfTree(tree) {
  const hash = createHash('sha1');
  for (const path of filesBelow(tree)) hash.update(`${path}\0`).update(readFileSync(join(tree, path)));
  return hash.digest('hex');
}

/**
 * A program that gets a fresh copy of the tree as its last argument. The copy's names and bytes are its
 * output. It is skipped if one of the programs that it `needs` is not installed.
 */
export function onTree(tree, argv, needs = []) {
  return (folder) => {
    if (needs.some((name) => spawnSync(name, ['--version']).error)) return undefined;
    const copy = join(folder, 'edited-tree');
    cpSync(tree, copy, { recursive: true });
    // Otherwise the first contender that syncs would pay for writing the copy.
    spawnSync('sync');
    try {
      return program([...argv, copy])(folder)?.map((sample) => ({ ...sample, hash: hashOfTree(copy) }));
    } finally {
      rmSync(copy, { recursive: true });
    }
  };
}
