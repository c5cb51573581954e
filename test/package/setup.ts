// Packs vipbuf once, and installs the tools under test once, in a folder outside the checkout.
// The suite needs the npm registry, so `npm run test:package` runs it, not `npm test`.
import { execFileSync } from 'node:child_process';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TOOLS = {
  '@codemirror/state': '6',
  '@codemirror/view': '6',
  '@jest/globals': '30',
  '@types/jest': '30',
  bun: '1',
  deno: '2',
  jest: '30',
  'jest-environment-jsdom': '30',
  node24: 'npm:node@24',
  pnpm: '10',
  vite: '8',
  vitest: '4',
  webpack: '5',
  'webpack-cli': '6',
  yarn: '1',
  yarn4: 'npm:@yarnpkg/cli-dist@4',
  yjs: '13',
};

function install(folder, dependencies, ...flags) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--loglevel=error', ...flags], { cwd: folder });
}

export default function setup({ config, provide }) {
  const base = realpathSync(mkdtempSync(join(tmpdir(), 'vipbuf-package-')));
  const remove = () => rmSync(base, { recursive: true, force: true });
  try {
    console.log('Packing vipbuf, and installing the tools to try it with. This takes about a minute.');
    execFileSync('npm', ['pack', '--silent', '--pack-destination', base], { cwd: config.root });
    renameSync(join(base, readdirSync(base)[0]), join(base, 'vipbuf.tgz'));
    // Both versions of Yarn want the same command name.
    install(join(base, 'tools'), TOOLS, '--force');
    // A project below this one sees the tools and two copies of vipbuf, which have no isolated-vm.
    const packed = 'file:../../vipbuf.tgz';
    install(join(base, 'tools/app'), { vipbuf: packed, 'other-vipbuf': packed }, '--omit=optional');
  } catch (error) {
    remove();
    throw error;
  }
  provide('base', base);
  return remove;
}
