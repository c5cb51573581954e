// Installs the package as users do. It needs the npm registry, so `npm run test:package` runs it, not `npm test`.
import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { root, temporaryFolder } from '../support/index.js';

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' });
  expect(status, `${command} ${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

const tool = (name) => join(root, 'node_modules/.bin', name);

function pack() {
  const folder = temporaryFolder();
  run(root, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

const PROGRAM = `
import { createBuffer, definePlugin, openFile } from 'vipbuf';
import { createBuffer as createInBrowser } from 'vipbuf/browser';
import { render } from 'vipbuf/testing';

const shout = definePlugin({
  name: 'shout',
  commands: { Shout(buffer, times: number) { buffer.Insert('!'.repeat(times)); } },
});
const buffer = createBuffer({ text: 'hey', plugins: [shout] });
buffer.MoveToEndOfLine();
const result = buffer.Do('buffer.Shout(2)');
// @ts-expect-error a browser has no sandbox
const absent: undefined = createInBrowser().Do;
const file = openFile('source.ts', { readOnly: true });
console.log(result.ok, render(buffer), absent, file.GetLineText(0));
`;

test.for([
  ['a packed file', pack],
  ['a git URL', () => `git+${pathToFileURL(root)}`],
])('installed from %s, the command and a TypeScript program work', { timeout: 1_800_000 }, ([, source]) => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', source());

  const original = join(root, 'src/buffer/errors.ts');
  copyFileSync(original, join(folder, 'source.ts'));
  run(folder, 'npx', 'vipbuf', 'run', '-e', 'buffer.Insert("// edited\\n")', '-i', 'source.ts');
  expect(readFileSync(join(folder, 'source.ts'), 'utf8')).toBe(
    `// edited\n${readFileSync(original, 'utf8')}`,
  );

  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  run(folder, tool('tsc'), '--strict', '--module', 'nodenext', '--target', 'es2022', 'program.ts');
  expect(run(folder, 'node', 'program.js')).toBe('true hey!!| undefined // edited\n');

  const required = "console.log(require('vipbuf').createBuffer().Do('return 6 * 7').value)";
  expect(run(folder, 'node', '--input-type=commonjs', '-e', required)).toBe('42\n');

  const stdin = { contents: "export * from 'vipbuf/browser'", resolveDir: folder };
  expect(buildSync({ stdin, bundle: true, platform: 'browser', format: 'esm', write: false }).errors).toEqual(
    [],
  );

  rmSync(join(folder, 'node_modules/isolated-vm'), { recursive: true });
  const without =
    "const buffer = require('vipbuf').createBuffer(); console.log(buffer.Do('1', { engine: 'isolated-vm' }).error.code)";
  expect(run(folder, 'node', '--input-type=commonjs', '-e', without)).toBe('SANDBOX_UNAVAILABLE\n');
});

test('publint and arethetypeswrong pass', { timeout: 300_000 }, () => {
  const packed = pack();
  expect(run(root, tool('publint'), 'run', packed, '--strict')).toContain('All good');
  expect(() => run(root, tool('attw'), packed, '--profile', 'esm-only')).not.toThrow();
});
