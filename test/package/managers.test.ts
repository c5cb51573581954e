// Other package managers and runtimes. None compiles isolated-vm here, so scripts run on QuickJS.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emptyFolder, packed, printed, README_EXAMPLE, run, tool } from './support.js';

const LIMITS = `import { createBuffer } from 'vipbuf';
  const buffer = createBuffer(), patient = { timeoutMs: 60_000 };
  console.log([
    buffer.Do('buffer.Insert("x"); new Array(2 ** 31).indexOf(1)', { timeoutMs: 200 }).error.code,
    buffer.Do('"x".repeat(2 ** 28).split("")', { ...patient, memoryMb: 16 }).error.code,
    (await buffer.DoAsync('for (let i = 0; i < 900; i++) buffer.Insert("x"); return buffer.GetLength()', patient)).value,
  ].join());`;

const pnpm = ['node', tool('pnpm/bin/pnpm.cjs')];
const yarn1 = ['node', tool('yarn/bin/yarn.js')];
const yarn4 = ['node', tool('yarn4/bin/yarn.js')];
const [bun, deno] = [tool('.bin/bun'), tool('.bin/deno')];

test.for([
  ['pnpm', { install: [...pnpm, 'add', packed], node: ['node'], command: [...pnpm, 'exec', 'vipbuf'] }],
  [
    'Yarn 1',
    {
      install: [...yarn1, 'add', '--ignore-scripts', `file:${packed}`],
      node: ['node'],
      command: [...yarn1, '--silent', 'vipbuf'],
    },
  ],
  [
    "Yarn 4 with Plug'n'Play",
    {
      install: [...yarn4, 'add', `vipbuf@file:${packed}`],
      node: [...yarn4, 'node'],
      command: [...yarn4, 'vipbuf'],
    },
  ],
  [
    'Bun',
    {
      install: [bun, 'add', '--ignore-scripts', packed],
      node: [bun],
      command: [bun, '--bun', '--silent', 'vipbuf'],
    },
  ],
  [
    'Deno',
    {
      // `deno add` takes no packed file.
      install: ['npm', 'install', '--no-audit', '--no-fund', '--omit=optional', packed],
      node: [deno, 'run', '--allow-all'],
      command: [deno, 'run', '--allow-all', 'node_modules/vipbuf/dist/vipbuf.cjs'],
    },
  ],
])(
  "%s: the README's example and the command run from the packed file, and limits hold",
  async ([, { install, node, command }]) => {
    const folder = emptyFolder({ 'package.json': '{}', 'first.mjs': README_EXAMPLE, 'limits.mjs': LIMITS });
    const registry = (await printed(folder, ['npm', 'config', 'get', 'registry'])).trim();
    // Each gets an empty cache, where no older vipbuf of the same version can be.
    const cache = emptyFolder();
    const env = {
      npm_config_registry: registry,
      npm_config_store_dir: cache,
      BUN_INSTALL_CACHE_DIR: cache,
      DENO_DIR: cache,
      YARN_CACHE_FOLDER: cache,
      YARN_GLOBAL_FOLDER: cache,
      YARN_ENABLE_SCRIPTS: 'false',
      YARN_ENABLE_TELEMETRY: 'false',
      YARN_NPM_REGISTRY_SERVER: registry,
      ...(install.includes(yarn1[1]) && { YARN_REGISTRY: registry }),
    };
    await run(folder, install, env);
    expect(await printed(folder, [...node, 'first.mjs'], env)).toBe('fig\nplum\n\n');
    expect(await printed(folder, [...node, 'limits.mjs'], env)).toBe('TIMEOUT,MACRO_MEMORY,900\n');
    await run(folder, [...command, 'run', '-e', 'buffer.Insert("- ")', '-i', 'list.txt'], env);
    expect(readFileSync(join(folder, 'list.txt'), 'utf8')).toBe('- fig\nplum\n');
  },
);
