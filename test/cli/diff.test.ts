import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hex, project } from './support.js';

function expectApplies(files, ...args) {
  const [patched, saved] = [project(files), project(files)];
  const names = Object.keys(files);
  const { status, bytes, stdout } = patched.run(...args, '--diff', '.');
  expect(status).toBe(0);
  expect(names.every((name) => patched.bytes(name).equals(Buffer.from(files[name])))).toBe(true);
  expect(patched.tool('git', ['apply', '--whitespace=nowarn'], bytes)).toMatchObject({ status: 0 });
  saved.run(...args, '-i', '.');
  expect(names.filter((name) => !patched.bytes(name).equals(saved.bytes(name)))).toEqual([]);
  return stdout;
}

test('a patch has three lines of context, and a name relative to the working folder', () => {
  const folder = project({ a: '1\n2\n3\n4\nx\n5\n6\n7\n8\n9\n10\n11\nx', same: '1' });
  expect(folder.run('replace', '--diff', 'x', 'y', folder.path('a'), 'same').stdout).toBe(
    '--- a/a\n+++ b/a\n@@ -2,7 +2,7 @@\n 2\n 3\n 4\n-x\n+y\n 5\n 6\n 7\n@@ -10,4 +10,4 @@\n 9\n 10\n 11\n' +
      '-x\n\\ No newline at end of file\n+y\n\\ No newline at end of file\n',
  );
});

test('git applies it, whatever the names, line endings and encodings', () => {
  const names = ['a b', 'ends ', 'q"\\', 'tab\t', 'line\nbreak', 'esc\x1b', 'é日', 'd/-e', '-'];
  const files = {
    ...Object.fromEntries(names.map((name) => [name, 'x\n'])),
    crlf: 'a\r\nx\r\nb\nc',
    cr: 'a\rx\r',
    invalid: hex('FF 0A 78 C3 0A'),
    wide: hex('FF FE 78 00 0A 00 61 00'),
  };
  const patch = expectApplies(files, 'replace', 'x', 'y');
  expect(patch).not.toContain('\x1b');
  expect(patch.match(/--- "?a\//g)).toHaveLength(Object.keys(files).length);
});

test('git applies it between any two texts', () => {
  const text = fc.string({ unit: fc.constantFrom('a\n', 'b\n', '\n', 'c', '-- x\n'), size: 'medium' });
  const pairs = fc.sample(fc.tuple(text, text, text, text), { seed: 3, numRuns: 60 });
  const wanted = new Map([
    ['', 'new\n'],
    ['old\n', ''],
    ...pairs.map(([a, b, c, d]) => [a + b + d, a + c + d]),
  ]);
  const files = Object.fromEntries([...wanted.keys()].map((before, index) => [index, before]));
  const code = 'buffer.SetText(new Map(JSON.parse(args.wanted)).get(buffer.GetText()))';
  expectApplies(files, 'run', '-e', code, '--arg', `wanted=${JSON.stringify([...wanted])}`);
});

test('big changes give patches of just the changed lines', () => {
  const text = (mark) => Array.from({ length: 60_000 }, (_, line) => `${mark(line)} line ${line}\n`).join('');
  const files = { all: text(() => 'x'), half: text((line) => 'xo'[line % 2]) };
  expect(expectApplies(files, 'replace', 'x', 'y').match(/^-x|^-o/gm)).toHaveLength(90_000);
  const patch = expectApplies({ all: files.all }, 'run', '-e', 'buffer.DeleteLines(10, 50000)');
  expect([patch.match(/^-x/gm).length, patch.match(/^\+x/gm)]).toEqual([50_000, null]);
});
