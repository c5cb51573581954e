// The README's first example where isolated-vm is missing. Bun and Deno come from the npm registry.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { root } from '../support/index.js';

const folder = mkdtempSync(join(tmpdir(), 'vipbuf-runtimes-'));
const [app, tools] = ['app', 'tools'].map((name) => mkdtempSync(join(folder, name)));

function run(cwd, command, ...args) {
  const env = { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const LIMITS = `import { createBuffer } from 'vipbuf';
  const buffer = createBuffer(), patient = { timeoutMs: 60_000 };
  console.log([
    buffer.Do('buffer.Insert("x"); new Array(2 ** 31).indexOf(1)', { timeoutMs: 200 }).error.code,
    buffer.Do('"x".repeat(2 ** 28).split("")', { ...patient, memoryMb: 16 }).error.code,
    buffer.Do('', { engine: 'isolated-vm' }).error.code,
    (await buffer.DoAsync('for (let i = 0; i < 900; i++) buffer.Insert("x"); return buffer.GetLength()', patient)).value,
  ].join());`;

beforeAll(() => {
  for (const each of [app, tools]) writeFileSync(join(each, 'package.json'), '{}');
  run(root, 'npm', 'pack', '--ignore-scripts', '--pack-destination', folder);
  const packed = join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.tgz')),
  );
  run(app, 'npm', 'install', '--no-audit', '--no-fund', '--omit=optional', packed);
  run(tools, 'npm', 'install', '--no-audit', '--no-fund', 'bun', 'deno');
  writeFileSync(
    join(app, 'first.mjs'),
    /```js\n(.*?)```/s.exec(readFileSync(join(root, 'README.md'), 'utf8'))[1],
  );
  writeFileSync(join(app, 'limits.mjs'), LIMITS);
}, 900_000);

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test.each([
  ['Node', [process.execPath]],
  ['Bun', [join(tools, 'node_modules/.bin/bun')]],
  ['Deno', [join(tools, 'node_modules/.bin/deno'), 'run', '--allow-all']],
])("without isolated-vm, the README's first example runs on %s, and limits hold", (_, command) => {
  expect(existsSync(join(app, 'node_modules/isolated-vm'))).toBe(false);
  expect(run(app, ...command, 'first.mjs')).toBe('fig\nplum\n\n');
  expect(readFileSync(join(app, 'list.txt'), 'utf8')).toBe('fig\nplum\n');
  expect(run(app, ...command, 'limits.mjs')).toBe('TIMEOUT,MACRO_MEMORY,SANDBOX_UNAVAILABLE,900\n');
});
