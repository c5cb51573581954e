// What scripts/setup.js installs with. vitest runs the default export too, for a run after a plain `npm ci`.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs npm. Its output goes to standard error, so that `npm pack --json` prints only JSON. */
export function npm(cwd, ...args) {
  const options = { cwd, stdio: ['ignore', 2, 2], shell: process.platform === 'win32' };
  return spawnSync('npm', [...args, '--no-audit', '--no-fund'], options).status === 0;
}

function isolatedVmLoadsIn(cwd) {
  const probe = "new (require('./node_modules/isolated-vm').Isolate)().dispose()";
  return spawnSync(process.execPath, ['--no-node-snapshot', '-e', probe], { cwd }).status === 0;
}

/**
 * Each major version of isolated-vm works on only some versions of Node. The lock file names the newest,
 * which npm leaves out on an older Node. The right one is built in a cache and copied from there,
 * because each `npm install` removes it from node_modules.
 */
function installIsolatedVm() {
  const node = Number.parseInt(process.versions.node);
  const major = node < 22 ? 5 : node < 24 ? 6 : 7;
  const cache = join(root, `node_modules/.cache/isolated-vm-for-node-${node}`);
  if (!isolatedVmLoadsIn(cache)) {
    console.error(`Installing isolated-vm ${major}, the sandbox's faster engine.`);
    mkdirSync(cache, { recursive: true });
    const manifest = { dependencies: { 'isolated-vm': `${major}` }, allowScripts: { 'isolated-vm': true } };
    writeFileSync(join(cache, 'package.json'), JSON.stringify(manifest));
    const installed = npm(cache, 'install', '--ignore-scripts', '--install-strategy=nested');
    if (installed && !isolatedVmLoadsIn(cache)) {
      console.error(
        `It has no binary for Node ${node}, so it is compiled once. That takes about two minutes.`,
      );
      npm(cache, 'rebuild', 'isolated-vm');
    }
    if (!isolatedVmLoadsIn(cache)) {
      console.error(
        'isolated-vm could not be installed. Scripts will run on QuickJS, and its tests will fail.',
      );
      return;
    }
  }
  const target = join(root, 'node_modules/isolated-vm');
  rmSync(target, { recursive: true, force: true });
  cpSync(join(cache, 'node_modules/isolated-vm'), target, { recursive: true, verbatimSymlinks: true });
}

export default function ensureIsolatedVm() {
  if (!isolatedVmLoadsIn(root)) installIsolatedVm();
}
