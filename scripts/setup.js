// Makes a checkout ready to run on this Node: installs what is missing, and replaces the lock
// file's isolated-vm, since each of its major versions builds on only some versions of Node.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const cwd = fileURLToPath(new URL('..', import.meta.url));

function npm(...args) {
  const shell = process.platform === 'win32';
  return (
    spawnSync('npm', [...args, '--no-audit', '--no-fund'], { cwd, stdio: 'inherit', shell }).status === 0
  );
}

function sandboxLoads() {
  const probe = "new (require('isolated-vm').Isolate)().dispose()";
  return spawnSync(process.execPath, ['--no-node-snapshot', '-e', probe], { cwd }).status === 0;
}

// Scripts are left out here because the pinned isolated-vm may take minutes to fail to compile.
if (!existsSync(`${cwd}node_modules/.package-lock.json`) && !npm('ci', '--ignore-scripts')) process.exit(1);

if (!sandboxLoads()) {
  const node = Number.parseInt(process.versions.node);
  const major = node < 22 ? 5 : node < 24 ? 6 : 7;
  npm('install', '--no-save', '--ignore-scripts', `isolated-vm@${major}`);
  if (!sandboxLoads()) npm('rebuild', 'isolated-vm');
  if (!sandboxLoads()) console.warn('isolated-vm could not be built, so Do() gives SANDBOX_UNAVAILABLE.');
}
