// Makes a checkout ready to run on this Node. It installs the dependencies if they are missing, and then
// an isolated-vm that loads. With --quick it leaves isolated-vm alone, and scripts may run on QuickJS.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ensureIsolatedVm, { npm, root } from './install.js';

if (!existsSync(join(root, 'node_modules/.package-lock.json'))) {
  console.error('Installing the dependencies. This happens once.');
  if (!npm(root, 'ci', '--ignore-scripts')) process.exit(1);
}
if (!process.argv.includes('--quick')) ensureIsolatedVm();
