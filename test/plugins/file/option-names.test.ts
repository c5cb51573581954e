import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createBuffer, definePlugin, openFile } from 'vipbuf';
import { temporaryFolder } from '../../support/index.js';

const own = definePlugin({
  name: 'own',
  state: ({ force, stateFolder, readonly }) => ({ force, stateFolder, readonly }),
  queries: {
    GetOwn() {
      return this.state;
    },
  },
});

test('createBuffer refuses an option that differs from a known one only by case', () => {
  expect(() => createBuffer({ readonly: true })).toThrow('Did you mean "readOnly"?');
  expect(createBuffer({ readonly: 1, plugins: [own] }).GetOwn().readonly).toBe(1);
});

test("a plugin's option keeps a name that files now use too", () => {
  const folder = temporaryFolder();
  const path = join(folder, 'a.txt');
  writeFileSync(path, 'a');
  const options = { force: 'gentle', stateFolder: join(folder, 'mine'), readonly: 1 };
  const buffer = openFile(path, { ...options, plugins: [own] });
  buffer.Insert('b');
  buffer.Flush();
  expect([buffer.GetOwn(), existsSync(options.stateFolder)]).toEqual([options, false]);
  buffer.Close({ discard: true });
});
