// Makes a checkout ready to run on this Node. It installs the dependencies if they are missing, and then
// an isolated-vm that loads. Two flags make it quicker:
//   --quick       leaves isolated-vm alone, so scripts may run on QuickJS
//   --build-only  also leaves out the tools that scripts/build.js does not need
import {
  copyFileSync,
  existsSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import ensureIsolatedVm, { npm, root } from './install.js';

/** The development dependencies that scripts/build.js runs or packs. */
const FOR_BUILD = /^(@jitl\/.*|acorn|editorconfig|esbuild|iconv-lite|jschardet)$/;

/** npm writes this file last. After an install for the build alone, it has the second name. */
const ALL_INSTALLED = 'node_modules/.package-lock.json';
const BUILD_INSTALLED = 'node_modules/.build-only.json';

/** npm cannot install part of a package.json, so it gets a shorter one, with the same lock file. */
function installForBuild() {
  console.error('Installing the dependencies of the build. `npm run setup` installs the other tools.');
  const { dependencies, optionalDependencies, devDependencies } = JSON.parse(
    readFileSync('package.json', 'utf8'),
  );
  const needed = Object.fromEntries(Object.entries(devDependencies).filter(([name]) => FOR_BUILD.test(name)));
  const stage = mkdtempSync('.setup-');
  try {
    const manifest = { dependencies, optionalDependencies, devDependencies: needed };
    writeFileSync(join(stage, 'package.json'), JSON.stringify(manifest));
    copyFileSync('package-lock.json', join(stage, 'package-lock.json'));
    if (!npm(stage, 'install', '--ignore-scripts', '--include=dev')) return false;
    renameSync(join(stage, ALL_INSTALLED), join(stage, BUILD_INSTALLED));
    renameSync(join(stage, 'node_modules'), 'node_modules');
    return true;
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

function install(buildOnly) {
  if (existsSync(ALL_INSTALLED) || (buildOnly && existsSync(BUILD_INSTALLED))) return true;
  if (buildOnly && !existsSync('node_modules')) return installForBuild();
  console.error('Installing the dependencies. This happens once, and takes about half a minute.');
  return npm(root, 'ci', '--ignore-scripts');
}

process.chdir(root);
const [flag] = process.argv.slice(2);
if (!install(flag === '--build-only')) process.exit(1);
if (!flag) ensureIsolatedVm();
