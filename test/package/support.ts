import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { root } from '../support/index.js';

const base = inject('base');

export const packed = join(base, 'vipbuf.tgz');

/** A file of a package that setup.ts installed. */
export const tool = (path) => join(base, 'tools/node_modules', path);

/** A command from the checkout's own dependencies. */
export const ownTool = (name) => join(root, 'node_modules/.bin', name);

export const README_EXAMPLE = /```js\n(.*?)```/s.exec(readFileSync(join(root, 'README.md'), 'utf8'))[1];

function folderWith(parent, files) {
  const folder = mkdtempSync(join(parent, 'project-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

/** A folder with these files, and no node_modules in it or above it. */
export const emptyFolder = (files = {}) => folderWith(base, files);

/** A project that has vipbuf and the tools, these files, and those of programs/. */
export function project(files = {}) {
  const folder = folderWith(join(base, 'tools/app'), { 'package.json': '{}', ...files });
  cpSync(join(import.meta.dirname, 'programs'), folder, { recursive: true });
  return folder;
}

/** A user's shell has none of the variables that npm and vitest set for this run. */
const shellEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(VITEST|NODE_ENV$|npm_(package|lifecycle)|INIT_CWD)/.test(name),
  ),
);

/** Compiling isolated-vm takes minutes. */
export const LONGEST_RUN_MS = 900_000;

/** Runs a command, and resolves to what it printed. It rejects if the command fails. */
export function run(cwd, [command, ...args], env = {}) {
  const quiet = { NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  return new Promise((resolve, reject) => {
    execFile(
      command,
      args,
      { cwd, env: { ...shellEnv, ...quiet, ...env }, maxBuffer: 2 ** 26, timeout: LONGEST_RUN_MS },
      (error, stdout, stderr) => {
        if (error) reject(new Error(`${command} ${args.join(' ')}\n${stdout}${stderr}`, { cause: error }));
        else resolve({ stdout, stderr });
      },
    ).stdin.end();
  });
}

export const printed = async (...args) => (await run(...args)).stdout;

/** What programs/node-app.mjs prints, apart from which engine it has. */
export const NODE_APP_RESULT = {
  encoding: 'windows-1252',
  results: ['LE CAFÉ COÛTE 5 €, TRÈS CHER À NOËL.', 900, 'TIMEOUT', '1970-01-01T00:00:00.000Z'],
  saved: 'LE CAF\xc9 CO\xdbTE 5 \x80, TR\xc8S CHER \xc0 NO\xcbL.\n',
};
