import { expect, test, vi } from 'vitest';
import { cli, hex, project } from './support.js';

/** Sends each part only once the output for those before it has come. */
async function converse(args, ...turns) {
  const { child, ended } = project().start('replace', ...args);
  let [printed, expected] = [Buffer.alloc(0), Buffer.alloc(0)];
  child.stdout.on('data', (chunk) => (printed = Buffer.concat([printed, chunk])));
  for (const [at, [sent, answer]] of turns.entries()) {
    child.stdin.write(sent);
    if (at === turns.length - 1) child.stdin.end();
    expected = Buffer.concat([expected, Buffer.from(answer)]);
    await vi.waitUntil(() => printed.length >= expected.length || child.stdout.closed, {
      interval: 5,
      timeout: 30_000,
    });
  }
  const ending = await ended;
  expect(printed.toString('latin1')).toBe(expected.toString('latin1'));
  return ending;
}

const wide = (text) => Buffer.from(text, 'utf16le');

test.each([
  [
    ['foo', 'bar'],
    ['foo\nfo', 'bar\n'],
    ['o\n', 'bar\n'],
    ['foo', 'bar'],
  ],
  [
    ['--regex', '^', '>'],
    ['a\n', '>a\n'],
    ['\n', '>\n'],
    ['', ''],
  ],
  [
    ['--max', '2', 'a', 'b'],
    ['a\n', 'b\n'],
    ['aa\n', 'ba\n'],
    ['a', 'a'],
  ],
  [
    [',', '\n'],
    ['a\r\n', 'a\r\n'],
    ['b,c', 'b\r\nc'],
  ],
  [
    ['a', 'b'],
    [wide('\ufeffa\n\u0a0a\u0100'), wide('\ufeffb\n')],
    [wide('a\n'), wide('\u0a0a\u0100b\n')],
  ],
  [
    ['a', 'b', '--to-encoding', 'utf-16le'],
    ['a\n', wide('\ufeffb\n')],
    ['é', wide('é')],
  ],
  [
    ['a', 'é'],
    ['üa\n', 'üé\n'],
    [hex('FF 0A'), hex('FF 0A')],
  ],
])('lines are printed as they come: %j', async (args, ...turns) => {
  expect(await converse(args, ...turns)).toMatchObject({ status: 0, stderr: '' });
});

test('it stops if what it printed turns out to be in the wrong encoding', async () => {
  const late = Buffer.from('Voilà un café très agréable\n', 'latin1');
  expect(await converse(['x', 'é'], ['x\n', 'é\n'], [late, ''])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--encoding'),
  });
});

test('a closed pipe ends it, though the input stays open', async () => {
  const { child, ended } = project().start('replace', 'a', 'b');
  child.stdout.destroy();
  child.stdin.write('a\n');
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('input of many batches, with a line too long for memory, comes out whole', () => {
  const text = `${'one é\n'.repeat(800_000)}${'long '.repeat(4_400_000)}é\nlast é`;
  expect(project().filter(text, 'replace', 'é', 'ü').stdout === text.replaceAll('é', 'ü')).toBe(true);
});

test('a folder on standard input is an error', () => {
  expect(project().tool('sh', ['-c', '"$0" "$1" replace a b < .', process.execPath, cli]).status).toBe(2);
});

test("a shell's pipe is read whole, whether it has ended or is full", () => {
  const { tool } = project();
  const piped = (source) =>
    tool('sh', ['-c', `{ ${source}; } | "$0" "$1" replace a b`, process.execPath, cli]).stdout;
  expect(piped('echo a')).toBe('b\n');
  expect(piped('true')).toBe('');
  expect(piped('yes a | head -n 100000')).toBe('b\n'.repeat(100_000));
});
