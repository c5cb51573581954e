import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { createBuffer } from 'vipbuf';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { root, temporaryFolder } from '../../support/index.js';
import { engines, importLine, isAlive, node, sandboxesOf, valueOf, writeProgram } from './support.js';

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

test.each(['missing', 'broken', 'crashing'])(
  'with isolated-vm %s, QuickJS runs the code unless it is refused',
  async (state) => {
    const folder = temporaryFolder();
    cpSync(join(root, 'dist'), join(folder, 'dist'), { recursive: true });
    writeProgram('{ "type": "module" }', 'package.json', folder);
    mkdirSync(join(folder, 'node_modules'));
    for (const name of readdirSync(join(root, 'node_modules'))) {
      if (name !== 'isolated-vm')
        symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
    }
    if (state !== 'missing') {
      mkdirSync(join(folder, 'node_modules/isolated-vm'));
      const crash = `if (process.title === 'vipbuf-sandbox') process.kill(process.pid, 'SIGKILL');`;
      writeProgram(
        `${state === 'crashing' ? crash : ''} throw new Error("built for another Node")`,
        'node_modules/isolated-vm/index.js',
        folder,
      );
    }
    const source = `import { createBuffer } from './dist/index.js';
    const buffer = createBuffer(), code = 'buffer.Insert("ran")';
    const results = [];
    for (const engine of ['isolated-vm', undefined])
      results.push(buffer.Do(code, { engine }), buffer.Do(code, { engine, isolation: 'inline' }), await buffer.DoAsync(code, { engine }));
    console.log(JSON.stringify([buffer.GetText(), ...results.map(({ ok, error }) => ok || error.code + error.message)]));`;
    const reason = { missing: 'not installed', broken: 'built for another Node', crashing: '' }[state];
    const advice = expect.stringMatching(`^SANDBOX_UNAVAILABLE.*${reason}.*npm install isolated-vm`);
    const printed = await node([writeProgram(source, 'host.mjs', folder)], { env: {} });
    expect(JSON.parse(printed)).toEqual(['ranranran', advice, advice, advice, true, true, true]);
  },
);

test.each(['cjs', 'esm'])(
  'a minified %s bundle in an empty folder runs on QuickJS, fast path and all',
  async (format) => {
    const outfile = join(temporaryFolder(), format === 'cjs' ? 'app.cjs' : 'app.mjs');
    const contents = `import { createBuffer } from './dist/index.js';
    const buffer = createBuffer(), code = 'for (let i = 0; i < 900; i++) buffer.Insert("x"); return buffer.GetLength()';
    console.log(buffer.Do(code, { timeoutMs: 6e4 }).value, buffer.Do('', { engine: 'isolated-vm' }).error.code);`;
    const js =
      format === 'cjs'
        ? ''
        : `const require = process.getBuiltinModule('module').createRequire(import.meta.url);`;
    const options = {
      format,
      bundle: true,
      minify: true,
      platform: 'node',
      logLevel: 'error',
      banner: { js },
    };
    buildSync({ stdin: { contents, resolveDir: root }, outfile, ...options });
    expect(await node([outfile], { env: {} })).toBe('900 SANDBOX_UNAVAILABLE');
  },
);

test("a macro has the host's time zone and locale, on both engines", async () => {
  const program = writeProgram(`${importLine}
    const code = \`const date = new Date(0), sorted = (compare) => ['ä', 'z', 'a'].sort(compare);
      return [date.getHours(), date.toLocaleString(), (1234.5).toLocaleString(), sorted((a, b) => a.localeCompare(b)),
        sorted(new Intl.Collator('de').compare), Intl.DateTimeFormat().resolvedOptions().timeZone]\`;
    const seen = [];
    for (const zone of [process.env.TZ, 'America/Lima']) {
      process.env.TZ = zone;
      seen.push([new Function(code)(), ...${JSON.stringify(engines)}.map((engine) => createBuffer().Do(code, { engine }).value)]);
    }
    console.log(JSON.stringify(seen));`);
  const [tokyo, lima] = JSON.parse(
    await node([program], { env: { TZ: 'Asia/Tokyo', LC_ALL: 'sv_SE.UTF-8' } }),
  );
  const expected = [9, '1970-01-01 09:00:00', '1\u00a0234,5', ['a', 'z', 'ä'], ['a', 'ä', 'z'], 'Asia/Tokyo'];
  expect(tokyo).toEqual([expected, expected, expected]);
  expect(lima.map(([hours]) => hours)).toEqual([19, 19, 19]);
});

test('an async command that rejects gives an error, and the host lives', async () => {
  const program = writeProgram(`${importLine}
    const buffer = createBuffer(), reported = [];
    buffer.hooks.error.tap('test', (error) => reported.push(error.message));
    buffer.ExpandWith('Fetch', async () => { throw new Error('offline') });
    buffer.ExpandWith('Wrapped', () => [Promise.reject(new Error('inside'))]);
    const codes = ['buffer.Fetch()', 'buffer.Wrapped()'].map((code) => buffer.Do(code).error.code);
    buffer.Do('buffer.RunAtEachSelection("Fetch")');
    setTimeout(() => console.log(...codes, reported.filter((each) => each.includes('offline')).length));`);
  expect(await node([program])).toBe('INVALID_ARGUMENT INVALID_ARGUMENT 2');
});

test.runIf(process.platform === 'linux')(
  'execPath names the program, and Electron is told to act as Node',
  async () => {
    const wrapper = writeProgram(
      `#!/bin/sh\necho "$ELECTRON_RUN_AS_NODE" > "$0.log"; exec '${process.execPath}' "$@"`,
      'app',
    );
    chmodSync(wrapper, 0o755);
    const program = writeProgram(`${importLine}
    console.log(createBuffer().Do('return 1', { execPath: 'app' }).value);
    console.log(createBuffer().Do('return 1', { execPath: './none' }).error.message);`);
    expect(await node([program], { env: { PATH: dirname(wrapper) } })).toMatch(/^1\n.*none.*execPath/);

    const electron = writeProgram(`${importLine}
    Object.defineProperty(process.versions, 'electron', { value: '33.0.0' });
    process.execPath = ${JSON.stringify(wrapper)};
    ${printSum}`);
    rmSync(`${wrapper}.log`);
    expect(await node([electron])).toBe('2');
    expect(readFileSync(`${wrapper}.log`, 'utf8')).toBe('1\n');
  },
);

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
