// The release that some rows are measured against, built from this repository's history.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const RELEASE = '1f985d6';

const root = fileURLToPath(new URL('..', import.meta.url));
const built = new Map();

function build(target) {
  const succeeds = (cwd, name, ...args) => spawnSync(name, args, { cwd, stdio: 'ignore' }).status === 0;
  mkdirSync(target);
  const archive = join(target, 'source.tar');
  const parts = ['src', 'scripts', 'package.json', 'tsconfig.json', 'LICENSE'];
  if (!succeeds(root, 'git', 'archive', '--output', archive, RELEASE, ...parts)) return false;
  if (!succeeds(target, 'tar', '-xf', 'source.tar')) return false;
  symlinkSync(join(root, 'node_modules'), join(target, 'node_modules'), 'junction');
  return succeeds(target, process.execPath, 'scripts/build.js') && existsSync(join(target, 'dist/index.js'));
}

/**
 * The path of the release's `dist` folder, built in `folder` on first use. Nothing if it cannot be built, as
 * in a shallow clone or a source archive.
 */
export function releaseIn(folder) {
  const target = join(folder, `release-${RELEASE}`);
  if (!built.has(target)) built.set(target, build(target) ? join(target, 'dist') : undefined);
  return built.get(target);
}

/** The contender that `create` makes from the release's `dist` folder. Without the release, it is skipped. */
export const inRelease = (create) => (folder) => {
  const dist = releaseIn(folder);
  return dist && create(dist)(folder);
};
