import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { builtEntry, root, rounds } from '../support/index.js';

async function node(...args) {
  return JSON.parse(
    (await promisify(execFile)(process.execPath, ['--expose-gc', '--single-threaded', ...args])).stdout,
  );
}

/** The bytes of heap that `work` keeps, and what it returns. */
function heapKept(setUp, work) {
  const program = `import { createBuffer } from ${JSON.stringify(builtEntry)};
    const heap = () => (gc(), gc(), process.memoryUsage().heapUsed);
    ${setUp}
    const before = heap();
    ${work}
    console.log(JSON.stringify([heap() - before, buffer.GetLength()]));`;
  return node('--max-old-space-size=512', '--input-type=module', '-e', program);
}

test('each small command keeps under 400 bytes, and without history little more than its text', async () => {
  const results = await node(join(root, 'test/buffer/heap-per-edit.js'), builtEntry);
  expect(results.length).toBeGreaterThan(15);
  expect(
    results.filter(({ withHistory, without }) => withHistory < 100 || withHistory >= 400 || without >= 150),
  ).toEqual([]);
});

test.each([
  [Infinity, 400],
  [0, 30],
])(
  'replacing 200,000 matches one by one, with undoLimit %d, keeps under %d bytes each',
  async (undoLimit, most) => {
    const [kept, length] = await heapKept(
      `const buffer = createBuffer({ text: 'line of some text here\\n'.repeat(2e5), undoLimit: ${undoLimit} }); buffer.GetLineText(0);`,
      "while (buffer.ReplaceOccurrence('some', 'x'));",
    );
    expect(length).toBe(20 * 2e5);
    expect(kept / 2e5).toBeLessThan(most);
  },
);

test('up to a million scattered outside edits keep no memory', async () => {
  const setUp = `const buffer = createBuffer({ text: 'a'.repeat(1e5) });
    for (let step = 0; step < 100; step++) buffer.Replace(step * 1e3, step * 1e3 + 1, 'own');
    let seed = 1;
    const edit = (count) => {
      for (; count > 0; count--) {
        const at = (seed = (seed * 48271) % 2147483647) % 1e5;
        buffer.Transact({ history: false }, () => buffer.Replace(at, at + 1, 'xy'[count % 2]));
      }
    };
    edit(1e4);`;
  const [kept] = await heapKept(setUp, `edit(${rounds(1e6)});`);
  expect(kept).toBeLessThan(1e6);
});
