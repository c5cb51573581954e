import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createWorkspace, openFile } from 'vipbuf';
import { folderWith, runUntilPause, textOf } from './support.js';

test('a workspace knows a file by any spelling, renames it, and keeps to its root', () => {
  const top = folderWith({ 'root/a.txt': 'a', 'root/b.txt': 'b', 'outside.txt': '' });
  const root = join(top, 'root');
  const uri = (name) => pathToFileURL(join(root, name)).href;
  const workspace = createWorkspace({ root });
  const buffer = workspace.open('a.txt');
  const encoded = uri('a.txt').replace(/\/(\w):/, (_, drive) => `/${drive.toLowerCase()}%3A`);
  for (const name of ['A.TXT', join(root, 'a.txt').toUpperCase(), encoded])
    assert.equal(workspace.open(name), buffer);
  assert.throws(() => workspace.applyEdit({ changes: { '..\\outside.txt': [] } }), /outside the/);
  buffer.Insert('x');
  workspace.applyEdit({
    documentChanges: [
      { kind: 'rename', oldUri: uri('a.txt'), newUri: uri('sub/c.txt') },
      { kind: 'delete', uri: uri('b.txt') },
    ],
  });
  workspace.saveAll();
  assert.equal(textOf(root, 'sub', 'c.txt'), 'xa');
  workspace.undo();
  workspace.close();
  assert.deepEqual(fs.readdirSync(root).sort(), ['a.txt', 'b.txt']);
});

test('a kill between the renames of saveAll is taken back by the next open', async () => {
  const root = folderWith({ 'a.txt': 'old', 'b.txt': 'old' });
  const code = `const workspace = (await import('vipbuf')).createWorkspace({ root: args[0] });
    for (const name of ['a.txt', 'b.txt']) workspace.open(name).SetText('new');
    const { renameSync } = fs;
    fs.renameSync = (from, to) => (to.endsWith('b.txt') ? pause() : renameSync(from, to));
    workspace.saveAll();`;
  const writer = await runUntilPause(code, root);
  assert.equal(textOf(root, 'a.txt'), 'new');
  await writer.kill();
  for (const name of ['b.txt', 'a.txt']) {
    openFile(join(root, name)).Close();
    assert.equal(textOf(root, 'a.txt'), 'old');
  }
  assert.deepEqual(fs.readdirSync(root).sort(), ['a.txt', 'b.txt']);
});
