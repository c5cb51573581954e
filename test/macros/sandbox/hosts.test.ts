import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { createBuffer } from 'vipbuf';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { root, temporaryFolder } from '../../support/index.js';
import { importLine, isAlive, node, sandboxesOf, valueOf, writeProgram } from './support.js';

const printSum = `console.log(createBuffer().Do('return buffer.UndoGroup(() => 1 + 1)').value);`;

test('plain node runs macros of each kind, and then exits by itself', async () => {
  const program = writeProgram(`${importLine} ${printSum}
    console.log(createBuffer().Do('return 3', { isolation: 'inline' }).value);
    console.log((await createBuffer().DoAsync('return 4')).value);`);
  expect(await node([program])).toBe('2\n3\n4');
});

test('so does a Worker', async () => {
  const worker = writeProgram(
    `${importLine} ${printSum} console.log((await createBuffer().DoAsync('return 4')).value);`,
  );
  const program = writeProgram(
    `import { Worker } from 'node:worker_threads'; new Worker(${JSON.stringify(worker)});`,
  );
  expect(await node([program])).toBe('2\n4');
});

test.each(['threads', 'vmThreads'])("so does vitest's %s pool", async (pool) => {
  const folder = temporaryFolder();
  const source = `${importLine} test('Do', () => expect(createBuffer().Do('return [2]').value).toEqual([2]));`;
  writeProgram(source, 'do.test.mjs', folder);
  const vitest = join(root, 'node_modules/vitest/vitest.mjs');
  const env = { NO_COLOR: '1', NODE_NO_WARNINGS: '1' };
  expect(await node([vitest, 'run', '--globals', `--pool=${pool}`], { cwd: folder, env })).toMatch(
    /1 passed/,
  );
});

test("it works from require, and takes none of the host's Node options", async () => {
  const preload = writeProgram(`require('node:fs').appendFileSync(__filename + '.log', 'x');`, 'preload.cjs');
  const source = `const { createBuffer } = require(${JSON.stringify(join(root, 'dist/index.js'))}); ${printSum}`;
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
  expect(await node(['--no-warnings', '--input-type=commonjs', '-e', source], { env })).toBe('2');
  expect(readFileSync(`${preload}.log`, 'utf8')).toBe('x');
});

test.each([
  ['cjs', { minify: true }],
  [
    'esm',
    {
      keepNames: true,
      banner: { js: `const require = process.getBuiltinModule('module').createRequire(import.meta.url);` },
    },
  ],
])('it survives a bundler that makes %s', async (format, options) => {
  const folder = temporaryFolder();
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
  const outfile = join(folder, format === 'cjs' ? 'app.cjs' : 'app.mjs');
  const stdin = { contents: `import { createBuffer } from './dist/index.js'; ${printSum}`, resolveDir: root };
  buildSync({ stdin, outfile, format, bundle: true, platform: 'node', logLevel: 'error', ...options });
  expect(await node([outfile])).toBe('2');
});

test.each(['missing', 'broken'])('with isolated-vm %s, all else works and no code is run', async (state) => {
  const folder = temporaryFolder();
  cpSync(join(root, 'dist'), join(folder, 'dist'), { recursive: true });
  writeProgram('{ "type": "module" }', 'package.json', folder);
  mkdirSync(join(folder, 'node_modules'));
  for (const name of readdirSync(join(root, 'node_modules'))) {
    if (name !== 'isolated-vm')
      symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  }
  if (state === 'broken') {
    mkdirSync(join(folder, 'node_modules/isolated-vm'));
    writeProgram('throw new Error("built for another Node")', 'node_modules/isolated-vm/index.js', folder);
  }
  const source = `import { createBuffer } from './dist/index.js';
    const buffer = createBuffer(), code = 'buffer.Insert("ran")';
    buffer.Insert('a');
    const results = [buffer.Do(code), buffer.Do(code, { isolation: 'inline' }), await buffer.DoAsync(code)];
    console.log(JSON.stringify([buffer.GetText(), ...results.map(({ error }) => error.code + error.message)]));`;
  const reason = state === 'broken' ? 'built for another Node' : 'not installed';
  const advice = expect.stringMatching(`^SANDBOX_UNAVAILABLE.*${reason}.*npm install isolated-vm`);
  const printed = await node([writeProgram(source, 'host.mjs', folder)], { env: {} });
  expect(JSON.parse(printed)).toEqual(['a', advice, advice, advice]);
});

test('the relay that Windows uses gives the same results', async () => {
  const program = writeProgram(`${importLine}
    Object.defineProperty(process, 'platform', { value: 'win32' });
    const buffer = createBuffer(), seen = [];
    for (const run of [buffer.Do.bind(buffer), buffer.DoAsync.bind(buffer)]) {
      seen.push((await run('return buffer.UndoGroup(() => args).length', { args: 'x'.repeat(2e6) })).value);
      seen.push((await run('for (;;);', { timeoutMs: 50 })).error.code);
      seen.push((await run('new Array(1e8).fill(1.5)', { memoryMb: 8, timeoutMs: 6e4 })).error.code);
    }
    seen.push((await buffer.DoAsync('for (;;);', { timeoutMs: Infinity, signal: AbortSignal.timeout(300) })).error.code);
    console.log(...seen, buffer.Do('return 1').value);`);
  expect(await node([program])).toBe(`${'2000000 TIMEOUT MACRO_MEMORY '.repeat(2)}ABORTED 1`);
});

describe.runIf(process.platform === 'linux')('the process', () => {
  const gone = (pid) => vi.waitFor(() => expect(isAlive(pid)).toBe(false), { timeout: 20_000 });
  const current = () => {
    valueOf(createBuffer().Do(''));
    return sandboxesOf(process.pid);
  };

  test('starts on first use, is shared by all buffers, and has no environment', () => {
    createBuffer();
    expect(sandboxesOf(process.pid)).toEqual([]);
    const [pid] = current();
    createBuffer().Do('throw 1');
    expect(current()).toEqual([pid]);
    expect(readFileSync(`/proc/${pid}/environ`, 'utf8')).not.toMatch(/PATH=|VITEST/);
  });

  test.each(['SIGKILL', 'SIGSTOP'])('is replaced after a %s while idle', async (signal) => {
    const [pid] = current();
    process.kill(pid, signal);
    expect(valueOf(createBuffer().Do('return 1'))).toBe(1);
    await gone(pid);
  });

  test.each([
    ['SIGKILL', 'MACRO_FAILED'],
    ['SIGSTOP', 'TIMEOUT'],
  ])('a %s during a macro gives %s', async (signal, code) => {
    const [pid] = current();
    const buffer = createBuffer().ExpandWith('Signal', () => process.kill(pid, signal));
    const timeoutMs = signal === 'SIGSTOP' ? 300 : Infinity;
    expect(buffer.Do('buffer.Insert("x"); buffer.Signal(); for (;;);', { timeoutMs }).error.code).toBe(code);
    expect(buffer).toHaveText('');
    await gone(pid);
  });

  test('ends its macro on a Ctrl-C that the host handles', async () => {
    const program = writeProgram(`${importLine}
      process.on('SIGINT', () => {});
      const buffer = createBuffer().ExpandWith('Interrupt', () => process.kill(-process.pid, 'SIGINT'));
      console.log(buffer.Do('buffer.Interrupt(); for (;;);', { timeoutMs: Infinity }).error.code);`);
    const host = spawn(process.execPath, [program], { detached: true });
    onTestFinished(() => void host.kill('SIGKILL'));
    expect(String(await once(host.stdout, 'data'))).toBe('MACRO_FAILED\n');
  });

  test('dies with a host that is killed while the macro spins', async () => {
    const program = writeProgram(`${importLine} import { writeSync } from 'node:fs';
      createBuffer().ExpandWith('Tell', () => writeSync(1, 'x')).Do('buffer.Tell(); for (;;);', { timeoutMs: Infinity });`);
    const host = spawn(process.execPath, [program]);
    onTestFinished(() => void host.kill('SIGKILL'));
    await once(host.stdout, 'data');
    const sandboxes = sandboxesOf(host.pid);
    expect(sandboxes).toHaveLength(1);
    host.kill('SIGKILL');
    await gone(sandboxes[0]);
  });
});
