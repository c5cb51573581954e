import { once } from 'node:events';
import { statSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { cli, project } from './support.js';
import { hasTool } from '../support/tools.js';

// It tells the test that the macro has begun, and can hold the command's own thread for ever.
const probe = `import { writeSync } from 'node:fs';
  export default { name: 'probe', commands: { Begun: () => void writeSync(1, '!'), Spin() { for (;;); } } };`;

test.each([
  ['SIGINT', 'for (;;);', ['a', 'b']],
  ['SIGINT', 'buffer.Spin()', ['a', 'b']],
  ['SIGINT', 'for (;;) buffer.Insert("x")', ['b']],
  ['SIGTERM', 'for (;;);', ['a', 'b']],
])('%s during "%s" on %j changes nothing and leaves nothing', async (signal, endless, files) => {
  const folder = project({ a: 'a', b: 'b', 'probe.mjs': probe });
  const code = `buffer.Insert('x'); if (buffer.GetText() === 'xb') { buffer.Begun(); ${endless} }`;
  const { child, ended } = folder.start(
    'run',
    '-i',
    '-j',
    '1',
    '--plugin',
    'probe.mjs',
    '-e',
    code,
    ...files,
  );
  await once(child.stdout, 'data');
  child.kill(signal);
  expect(await ended).toEqual({ status: null, signal, stderr: '' });
  expect([folder.read('a'), folder.read('b'), folder.list()]).toEqual(['a', 'b', ['a', 'b', 'probe.mjs']]);
});

/** Starts a replacement, and suspends it while its temporary file is only partly written. */
async function suspendedWhileWriting(text) {
  for (let attempt = 0; attempt < 5; attempt++) {
    const folder = project({ a: text });
    const { child, ended } = folder.start('replace', '-i', 'x', 'y', 'a');
    const sizeOf = (name) => statSync(folder.path(name), { throwIfNoEntry: false })?.size ?? 0;
    // A lock is a small file, so the size tells the two apart.
    const isWriting = () => folder.list().some((name) => sizeOf(name) > 10_000 && sizeOf(name) < text.length);
    await vi.waitUntil(() => isWriting() || child.exitCode !== null, { interval: 1, timeout: 60_000 });
    if (child.kill('SIGSTOP') && isWriting()) return { folder, child, ended };
    child.kill('SIGKILL');
  }
  throw new Error('The command was never caught writing its temporary file.');
}

test('Ctrl-C while a big file is written leaves it whole, and no temporary file', async () => {
  const rest = 'a line of text\n'.repeat(4_000_000);
  const { folder, child, ended } = await suspendedWhileWriting(`x${rest}`);
  child.kill('SIGINT');
  child.kill('SIGCONT');
  expect(await ended).toEqual({ status: null, signal: 'SIGINT', stderr: '' });
  expect([folder.list(), folder.read('a').slice(1) === rest]).toEqual([['a'], true]);
});

test.each([[['a']], [['-j', '2', 'a', 'b']]])('a closed pipe ends %j quietly', async (args) => {
  const text = 'x\n'.repeat(500_000);
  const { child, ended } = project({ a: text, b: text }).start('replace', 'y', 'z', ...args);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await ended).toEqual({ status: 0, signal: null, stderr: '' });
});

const hasScript = hasTool('script', { maker: 'util-linux' });

describe.skipIf(!hasScript)('on a terminal', () => {
  const shown = (folder, args) =>
    folder.tool('script', ['-qec', `'${process.execPath}' '${cli}' ${args}`, '/dev/null']).stdout;

  test('a diff is coloured, and shows control characters as text', () => {
    const screen = shown(project({ a: 'x\x1b[2J é\n' }), 'replace --diff x y a');
    expect(screen).toContain('\x1b[31m-x\\x1b[2J é\x1b[0m\r\n\x1b[32m+y');
  });

  test('long work shows progress, and clears it', () => {
    const wait = 'for (const end = Date.now() + 1200; Date.now() < end; );';
    const screen = shown(project({ a: 'x', 'wait.js': wait }), 'run wait.js a');
    expect(screen).toContain('0 of 1 file');
    expect(screen.endsWith('\r\x1b[Kx')).toBe(true);
  });
});
