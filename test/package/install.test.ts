// Installs with npm, as the README says. A git URL and a clone get the last commit, not the working tree.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { root } from '../support/index.js';
import {
  emptyFolder,
  LONGEST_RUN_MS,
  ownTool,
  packed,
  printed,
  README_EXAMPLE,
  run,
  tool,
} from './support.js';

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

const onNode24 = { PATH: tool('node24/bin') + delimiter + process.env.PATH };
const withoutCompiler = { CC: 'false', CXX: 'false' };

test.concurrent.for([
  // On Node 20 this is the one test that compiles isolated-vm.
  ['a packed file', packed, {}],
  [
    'a git URL, on Node 24 without a compiler',
    `git+${pathToFileURL(root)}`,
    { ...onNode24, ...withoutCompiler },
  ],
])(
  "installed from %s, the README's example, the command and a TypeScript program work",
  { timeout: LONGEST_RUN_MS },
  async ([, source, env]) => {
    const folder = emptyFolder({
      'package.json': '{ "type": "module" }',
      'first.mjs': README_EXAMPLE,
      'program.ts': PROGRAM,
      'source.ts': 'const café = 1;\r\n',
    });
    const inFolder = (...command) => printed(folder, command, env);
    await inFolder('npm', 'install', '--no-audit', '--no-fund', source);
    expect(await inFolder('node', 'first.mjs')).toBe('fig\nplum\n\n');

    await inFolder(
      'npx',
      '--no',
      '--',
      'vipbuf',
      'run',
      '-e',
      'buffer.Insert("// edited\\n")',
      '-i',
      'source.ts',
    );
    expect(readFileSync(join(folder, 'source.ts'), 'utf8')).toBe('// edited\r\nconst café = 1;\r\n');

    await inFolder(ownTool('tsc'), '--strict', '--module', 'nodenext', '--target', 'es2022', 'program.ts');
    expect(await inFolder('node', 'program.js')).toBe('true hey!!| undefined // edited\n');

    const required = `const { value, error } = require('vipbuf').createBuffer().Do('return "yes"', { engine: 'isolated-vm' });
      console.log(value ?? error.code)`;
    const hasIsolatedVm = () => inFolder('node', '--input-type=commonjs', '-e', required);
    expect(await hasIsolatedVm()).toBe('yes\n');
    rmSync(join(folder, 'node_modules/isolated-vm'), { recursive: true });
    expect(await hasIsolatedVm()).toBe('SANDBOX_UNAVAILABLE\n');
  },
);

test(
  'npm start works in a fresh clone, with neither a compiler nor the test tools',
  { timeout: LONGEST_RUN_MS },
  async () => {
    const folder = emptyFolder();
    await run(folder, ['git', 'clone', '--quiet', root, '.']);
    const { stdout, stderr } = await run(folder, ['npm', 'start']);
    expect(stderr).toContain('Installing the dependencies');
    expect(stdout).toMatch(/^\+\+\+ .*sample\.txt/m);
    expect(existsSync(join(folder, 'node_modules/isolated-vm/out'))).toBe(false);
    expect(existsSync(join(folder, 'node_modules/vitest'))).toBe(false);
    expect((await run(folder, ['npm', 'start'])).stderr).not.toContain('Installing');
  },
);

test('publint and arethetypeswrong pass', async () => {
  expect(await printed(root, [ownTool('publint'), 'run', packed, '--strict', '--level=warning'])).toContain(
    'All good',
  );
  // These two have no use under `require`.
  const esmOnly = ['browser/sandbox/worker', 'testing/vitest'];
  await run(root, [ownTool('attw'), packed, '--profile', 'esm-only']);
  expect(await printed(root, [ownTool('attw'), packed, '--exclude-entrypoints', ...esmOnly])).toContain(
    'No problems',
  );
});
