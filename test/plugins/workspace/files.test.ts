import { execFileSync } from 'node:child_process';
import { existsSync, linkSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createBuffer, openFile } from 'vipbuf';
import { builtEntry, codeOf, temporaryFolder } from '../../support/index.js';
import { startLanguageServer } from '../../support/language-server.js';
import { afterKill, intercept, MODES, open, systemError } from '../file/support.js';
import { editOf, textEdit, workspaceWith } from './support.js';

test('a file has one buffer by any of its names, also after a save', () => {
  const { workspace, path, uri } = workspaceWith({ 'dir/a b': 'a' });
  const buffer = workspace.open('dir/a b');
  buffer.Insert('x');
  workspace.saveAll();
  symlinkSync('dir', path('link'));
  linkSync(path('dir/a b'), path('hard'));
  for (const name of [path('dir/a b'), uri('dir/a b'), new URL(uri('link/a b')), './dir/../link/a b', 'hard'])
    expect(workspace.open(name)).toBe(buffer);
  buffer.SaveAs(path('c'));
  expect([...workspace.buffers.keys(), workspace.open('c') === buffer]).toEqual([uri('c'), true]);
  buffer.Close();
  expect(workspace.open('c')).not.toBe(buffer);
});

describe('applyEdit', () => {
  test('takes both shapes, and documentChanges wins', () => {
    const { workspace, uri, disk } = workspaceWith({ a: 'a\r\n', b: 'b' });
    workspace.applyEdit({
      changes: { [uri('a')]: [textEdit(0, 1, 'A\n')], [uri('b')]: [textEdit(1, 1, '1')] },
    });
    workspace.applyEdit({
      changes: { [uri('a')]: [textEdit(0, 0, 'ignored')] },
      documentChanges: [editOf(uri('b'), textEdit(2, 2, '2')), editOf(uri('b'), textEdit(3, 3, '3'))],
    });
    workspace.saveAll();
    expect(disk()).toEqual({ a: 'A\r\n\r\n', b: 'b123' });
  });

  test('checks versions', () => {
    const { workspace, uri } = workspaceWith({ a: 'a', b: 'b' });
    const buffer = workspace.open('a');
    const apply = (version) =>
      workspace.applyEdit({
        documentChanges: [
          editOf(uri('b'), textEdit(0, 0, '!')),
          editOf(uri('a'), textEdit(0, 0, '!'), version),
        ],
      });
    buffer.Insert('1');
    buffer.WatchContentChanges(() => {});
    buffer.Insert('2');
    expect(() => apply(2)).toThrow(/version 2 of .*a, which is at version 1/);
    expect(workspace.buffers.size).toBe(1);
    apply(1);
    expect([buffer.GetText(), workspace.open('b').GetText()]).toEqual(['!12a', '!b']);
    const own = workspaceWith({ a: '' }, { versionOf: () => 7 });
    own.workspace.applyEdit({ documentChanges: [editOf(own.uri('a'), textEdit(0, 0, '!'), 7)] });
    expect(own.workspace.open('a').GetText()).toBe('!');
  });

  const FILES = { a: 'a', b: 'b', 'dir/c': 'c', 'dir/sub/d': 'd' };
  const manyChanges = (uri) => [
    editOf(uri('a'), textEdit(0, 0, '1')),
    { kind: 'rename', oldUri: uri('a'), newUri: uri('b'), options: { overwrite: true } },
    editOf(uri('b'), textEdit(0, 0, '2')),
    { kind: 'create', uri: uri('a') },
    editOf(uri('a'), textEdit(0, 0, 'new')),
    { kind: 'delete', uri: uri('dir/sub'), options: { recursive: true } },
    { kind: 'rename', oldUri: uri('dir'), newUri: uri('x/y') },
  ];

  describe.each([...MODES, ['trash on another device', { lazyAbove: 0 }], ['undoFile', { undoFile: true }]])(
    '%s',
    (mode, options) => {
      function setUp() {
        const made = workspaceWith(FILES, {
          ...options,
          ...(options.undoFile && { stateFolder: temporaryFolder() }),
        });
        intercept('rename', (rename, from, to) => {
          if (mode.includes('device') && from.includes('vipbuf-trash') !== to.includes('vipbuf-trash'))
            throw systemError('EXDEV');
          rename(from, to);
        });
        return { ...made, buffers: Object.keys(FILES).map((name) => made.workspace.open(name)) };
      }

      test('creates, renames and deletes, and all is undone and redone across saves', () => {
        const { workspace, root, uri, disk, buffers } = setUp();
        const after = { a: 'new', b: '21a', 'x/y/c': 'c' };
        workspace.applyEdit({ documentChanges: manyChanges(uri) });
        expect(workspace.open('b')).toBe(buffers[0]);
        workspace.saveAll();
        expect(disk()).toEqual(after);
        workspace.undo();
        workspace.saveAll();
        expect([disk(), existsSync(join(root, 'x'))]).toEqual([FILES, false]);
        Object.keys(FILES).forEach((name, at) => expect(workspace.open(name)).toBe(buffers[at]));
        expect(
          buffers.flatMap((each) => [each.CheckFile() ?? [], each.GetFileInfo().warnings]).flat(),
        ).toEqual([]);
        workspace.redo();
        workspace.saveAll();
        workspace.close();
        expect([disk(), readdirSync(root).sort()]).toEqual([after, ['a', 'b', 'x']]);
      });

      test('a veto of the last edit puts every file back', () => {
        const { workspace, root, uri, disk, buffers } = setUp();
        buffers[3].Insert('unsaved ');
        buffers[3].Flush();
        buffers[2].hooks.beforeChange.tap('veto', () => false);
        const documentChanges = [...manyChanges(uri), editOf(uri('x/y/c'), textEdit(0, 0, '!'))];
        expect(codeOf(() => workspace.applyEdit({ documentChanges }))).toBe('VETOED');
        expect([disk(), existsSync(join(root, 'x')), workspace.buffers.size]).toEqual([FILES, false, 4]);
        workspace.saveAll();
        expect([disk(), buffers[3].GetFileInfo().warnings]).toEqual([
          { ...FILES, 'dir/sub/d': 'unsaved d' },
          [],
        ]);
      });
    },
  );

  test.each([
    ['an open file', 'dir/c', 'dir/e', 'dir/e', false],
    ['a closed file', 'dir/c', 'dir/e', 'dir/e', true],
    ['a folder', 'dir', 'other', 'other/c', false],
  ])('the unsaved work and the lock of %s go with it', (_, from, to, file, closed) => {
    const { workspace, path, uri } = workspaceWith(FILES);
    const buffer = workspace.open('dir/c');
    buffer.Insert('unsaved ');
    buffer[closed ? 'Close' : 'Flush']();
    workspace.applyEdit({ documentChanges: [{ kind: 'rename', oldUri: uri(from), newUri: uri(to) }] });
    expect(open(afterKill(path(file))).GetText()).toBe('unsaved c');
    expect(readdirSync(join(path(file), '..')).filter((name) => name.endsWith('.log'))).toHaveLength(1);
    if (!closed) expect(codeOf(() => openFile(path(file)))).toBe('OCCUPIED');
  });

  test.each([
    [{ kind: 'create', uri: 'a' }, /exists/],
    [{ kind: 'create', uri: 'a', options: { ignoreIfExists: true } }, {}],
    [{ kind: 'create', uri: 'a', options: { ignoreIfExists: true, overwrite: true } }, { a: '' }],
    [{ kind: 'create', uri: 'dir', options: { overwrite: true } }, /folder/],
    [{ kind: 'create', uri: 'a/b' }, /Cannot/],
    [{ kind: 'rename', oldUri: 'a', newUri: 'b' }, /exists/],
    [{ kind: 'rename', oldUri: 'a', newUri: 'b', options: { ignoreIfExists: true } }, {}],
    [{ kind: 'rename', oldUri: 'none', newUri: 'e' }, /does not exist/],
    [{ kind: 'rename', oldUri: 'dir', newUri: 'dir/e' }, /itself/],
    [{ kind: 'rename', oldUri: 'a', newUri: 'a', options: { overwrite: true } }, {}],
    [{ kind: 'delete', uri: 'none' }, /does not exist/],
    [{ kind: 'delete', uri: 'none', options: { ignoreIfNotExists: true } }, {}],
    [{ kind: 'delete', uri: 'dir' }, /recursive/],
    [{ kind: 'copy', uri: 'a' }, /kind/],
    [{ textDocument: { uri: 'a' } }, /edits/],
    [null, /object/],
  ])('%j', (change, outcome) => {
    const { workspace, disk } = workspaceWith(FILES);
    const apply = () => workspace.applyEdit({ documentChanges: [change] });
    if (outcome instanceof RegExp) expect(apply).toThrow(outcome);
    else apply();
    expect(disk()).toEqual({ ...FILES, ...outcome });
  });

  test('nothing outside the root is touched', () => {
    const { workspace, root, path, uri } = workspaceWith({ a: 'a', '../root2/secret': 'secret' });
    symlinkSync('../root2', path('out'));
    symlinkSync('../root2/secret', path('file'));
    const names = ['../root2/secret', 'out/secret', 'out/new/../secret', 'none/../out/secret'].map(
      (name) => `${uri('')}/${name}`,
    );
    names.push(
      `${uri('')}/%2e%2e/root2/secret`,
      `${uri('')}/..%2Froot2/secret`,
      'out/../root2/secret',
      uri(''),
    );
    workspace.open('file');
    for (const name of names) {
      for (const change of [
        editOf(name, textEdit(0, 0, '!')),
        { kind: 'create', uri: name, options: { overwrite: true } },
        { kind: 'rename', oldUri: name, newUri: uri('b') },
        { kind: 'rename', oldUri: uri('a'), newUri: name, options: { overwrite: true } },
        { kind: 'delete', uri: name, options: { recursive: true } },
      ])
        expect(
          codeOf(() => workspace.applyEdit({ documentChanges: [change] })),
          name,
        ).toBe('INVALID_ARGUMENT');
    }
    expect(() => workspace.applyEdit({ changes: { [uri('file')]: [] } })).toThrow(/outside/);
    workspace.applyEdit({ documentChanges: [{ kind: 'delete', uri: uri('out') }] });
    expect([readdirSync(root).sort(), open(path('file'), { readOnly: true }).GetText()]).toEqual([
      ['a', 'file'],
      'secret',
    ]);
  });

  test('a buffer with no file can be edited under a root', () => {
    const { workspace } = workspaceWith();
    const buffer = workspace.add('untitled:1', createBuffer());
    workspace.applyEdit({ changes: { 'untitled:1': [textEdit(0, 0, 'x')] } });
    expect([buffer.GetText(), workspace.saveAll()]).toEqual(['x', []]);
  });

  test('a file that another writer has is not moved or deleted', () => {
    const { workspace, path, uri } = workspaceWith(FILES);
    open(path('dir/c'));
    for (const name of ['dir', 'dir/c']) {
      const change = { kind: 'delete', uri: uri(name), options: { recursive: true } };
      expect(codeOf(() => workspace.applyEdit({ documentChanges: [change] }))).toBe('OCCUPIED');
    }
  });

  test.each([
    ['typed into the new file', ({ workspace }) => workspace.open('new').Insert('mine'), /new/],
    ['wrote the new file', ({ path }) => writeFileSync(path('new'), 'theirs'), /new/],
    ['took the name of the deleted one', ({ path }) => mkdirSync(path('a')), /a exists already/],
  ])('undo is refused once somebody %s', (_, spoil, message) => {
    const made = workspaceWith(FILES);
    const documentChanges = [
      { kind: 'delete', uri: 'a' },
      { kind: 'create', uri: 'new' },
    ];
    made.workspace.applyEdit({ documentChanges });
    spoil(made);
    const before = made.disk();
    expect(() => made.workspace.undo()).toThrow(message);
    expect(made.disk()).toEqual(before);
  });
});

describe('saveAll', () => {
  test.each([
    ['VETOED', ({ workspace }) => workspace.open('b').hooks.beforeSave.tap('veto', () => false)],
    ['FILE_CHANGED', ({ path }) => writeFileSync(path('b'), 'theirs')],
    [
      'UNENCODABLE',
      ({ workspace }) => (workspace.open('b').SetEncoding('latin1'), workspace.open('b').Insert('日')),
    ],
  ])('saves no file when the last is %s', (code, spoil) => {
    const made = workspaceWith({ a: 'a', b: 'b' });
    const buffers = ['a', 'b'].map((name) => made.workspace.open(name));
    for (const buffer of buffers) buffer.Insert('x');
    spoil(made);
    const before = made.disk();
    expect(codeOf(() => made.workspace.saveAll())).toBe(code);
    expect([made.disk(), buffers[0].IsBufferMarkedAsEdited()]).toEqual([before, true]);
    buffers[0].Save();
    expect(made.disk().a).toBe('xa');
  });

  test('saves the edited files, runs their hooks, and with force brings back a deleted one', () => {
    const { workspace, path, disk } = workspaceWith({ a: 'a', b: 'b', c: 'c' });
    const [a, b] = ['a', 'b', 'c'].map((name) => workspace.open(name));
    const seen = [];
    a.hooks.beforeSave.tap('t', () => a.Insert('!'));
    a.hooks.afterSave.tap('t', () => seen.push(disk(), b.IsBufferMarkedAsEdited()));
    workspace.transact(() => [a, b].map((each) => each.Insert('x')));
    rmSync(path('b'));
    expect(workspace.saveAll({ force: true })).toEqual([path('a'), path('b')]);
    expect(seen).toEqual([{ a: 'x!a', b: 'xb', c: 'c' }, false]);
  });
});

test('it holds, journals and saves many more files than it may have descriptors', () => {
  const count = Number(process.env.VIPBUF_WORKSPACE_FILES ?? 300);
  const names = Array.from({ length: count }, (_, at) => `${at % 20}/${at}`);
  const { root, disk } = workspaceWith(Object.fromEntries(names.map((name) => [name, 'old'])));
  const program = `import { createWorkspace } from ${JSON.stringify(builtEntry)};
    const workspace = createWorkspace({ root: process.argv[1] });
    const buffers = Array.from({ length: ${count} }, (_, at) => workspace.open(at % 20 + '/' + at));
    workspace.transact(() => buffers.forEach((buffer) => buffer.SetText('new')));
    buffers.forEach((buffer) => buffer.Flush());
    console.log(buffers.filter((buffer) => buffer.GetFileInfo().journal).length, workspace.saveAll().length);`;
  const shell = [
    '-c',
    'ulimit -n 64 && exec "$@"',
    'sh',
    process.execPath,
    '--input-type=module',
    '-e',
    program,
    root,
  ];
  expect(String(execFileSync('sh', shell))).toBe(`${count} ${count}\n`);
  expect(Object.values(disk())).toEqual(names.map(() => 'new'));
}, 600_000);

test('a rename across three files by typescript-language-server is applied, saved, and undone as one', async () => {
  const files = {
    'tsconfig.json': '{}',
    'a.ts': 'export const total = 1;\r\n',
    'b.ts': "import { total } from './a';\nconsole.log('😀', total);\n",
    'c.ts': "import { total } from './a';\nexport default total + total;\n",
  };
  const { workspace, root, disk } = workspaceWith(files);
  const server = await startLanguageServer(root);
  const textDocument = await server.open('a.ts', workspace.open('a.ts'));
  const position = { line: 0, character: 14 };
  workspace.applyEdit(
    await server.request('textDocument/rename', { textDocument, position, newName: 'sum' }),
  );
  expect(workspace.saveAll()).toHaveLength(3);
  expect(disk()).toEqual(JSON.parse(JSON.stringify(files).replaceAll('total', 'sum')));
  workspace.undo();
  workspace.saveAll();
  expect([disk(), workspace.canUndo()]).toEqual([files, false]);
}, 120_000);
