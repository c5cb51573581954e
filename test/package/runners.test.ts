// Test runners and module loaders.
import { expect, test } from 'vitest';
import { ownTool, printed, project, run, tool } from './support.js';

const jest = ['node', tool('jest/bin/jest.js')];
const suite = { 'suite.test.js': "require('./jest-suite.js');" };

async function expectJestPasses(folder, flags, count, env) {
  const { numPassedTests, numTotalTests } = JSON.parse(
    await printed(folder, [...jest, '--json', ...flags], env),
  );
  expect([numPassedTests, numTotalTests]).toEqual([count, count]);
}

test.for([[[]], [['--env=jsdom']], [['--coverage']]])(
  'Jest with no configuration, and the flags %j',
  ([flags]) => expectJestPasses(project(suite), ['--testTimeout=60000', ...flags], 9),
);

const USES_NODE = `import { createBuffer, openBytes } from 'vipbuf';
  import { bufferFrom } from 'vipbuf/testing';
  test('it is the build for Node', () => {
    expect(openBytes(new Uint8Array([104])).GetText()).toBe('h');
    for (const buffer of [createBuffer(), bufferFrom('|')]) {
      buffer.Do('buffer.Insert("x")', { timeoutMs: 60_000 });
      expect(buffer).toHaveText('x');
    }
  }, 60_000);`;

test('Jest with ES modules and jsdom gets the build for Node', () =>
  expectJestPasses(
    project({
      'package.json': '{ "type": "module" }',
      'a.test.js': `import 'vipbuf/testing/jest'; ${USES_NODE}`,
    }),
    ['--env=jsdom'],
    1,
    { NODE_OPTIONS: '--experimental-vm-modules' },
  ));

test.for(['node', 'jsdom'])('vitest with the %s environment gets the build for Node', async (environment) => {
  const folder = project({
    'vitest.config.mjs': 'export default {}',
    'a.test.mjs': `import 'vipbuf/testing/vitest'; ${USES_NODE}`,
  });
  const vitest = ['node', tool('vitest/vitest.mjs'), 'run', '--globals', `--environment=${environment}`];
  expect(await printed(folder, vitest)).toMatch(/Tests +1 passed/);
});

test.for([
  ['@types/jest', 'node16', '/// <reference types="jest" />'],
  ['@jest/globals', 'node16', "import { expect } from '@jest/globals';"],
  ['@jest/globals', 'commonjs', "import { expect } from '@jest/globals';"],
])('the matchers are typed for %s, with module %s', async ([, module, preamble]) => {
  const source = `${preamble}
    import { createBuffer } from 'vipbuf';
    import 'vipbuf/testing/jest';
    expect(createBuffer()).not.toHavePosition(0, 1);
    // @ts-expect-error
    expect(createBuffer()).toHaveText(1);`;
  const flags = `--noEmit --strict --skipLibCheck --target es2022 --module ${module}`.split(' ');
  expect(await printed(project({ 'a.ts': source }), [ownTool('tsc'), ...flags, 'a.ts'])).toBe('');
});

test('import and require give one copy, and a second installed copy works with it', async () => {
  const source = `import { createRequire } from 'node:module';
    import * as ours from 'vipbuf';
    import * as theirs from 'other-vipbuf';
    const plugin = theirs.definePlugin({
      name: 'end',
      requires: [theirs.movement],
      commands: { End: (buffer, text) => (buffer.MoveToEndOfLine(), buffer.Insert(text)) },
    });
    const buffer = ours.createBuffer({ text: 'a', plugins: [plugin] });
    const other = theirs.createBuffer({ text: 'b' });
    buffer.End(other.Snapshot());
    buffer.ApplyChanges(theirs.ChangeSet.of([{ from: 0, insert: '>' }]));
    other.StartRecording();
    other.Insert('c');
    buffer.PlayMacro(other.StopRecording());
    console.log([
      createRequire(import.meta.url)('vipbuf').TextBuffer === ours.TextBuffer,
      theirs.TextBuffer === ours.TextBuffer,
      other.Do('throw 1').error instanceof ours.VipbufError,
      buffer.GetText(),
    ].join());`;
  expect(await run(project({ 'a.mjs': source }), ['node', 'a.mjs'])).toEqual({
    stdout: 'true,false,true,>abc\n',
    stderr: '',
  });
});
