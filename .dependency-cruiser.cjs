// Imports run one way: cli, testing, bindings -> entries -> macros, plugins -> kit, storage -> buffer.
// test/layout.test.ts holds the rules that depend on what each plugin requires.
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

/** Files in `folder` may import, of the source, only their own folder and the `allowed` ones. */
const layer = (folder, allowed) =>
  rule(
    `${folder}-stays-in-its-layer`,
    { path: `^src/${folder}/` },
    { path: '^src/', pathNot: `^src/(${[folder, ...allowed].join('|')})(/|\\.ts$)` },
  );

/** The folder, and the two files that gather its lists. */
const ENTRIES = ['entries', 'index', 'browser'];

module.exports = {
  forbidden: [
    rule('no-cycle', {}, { circular: true }),
    rule('no-unresolved', {}, { couldNotResolve: true }),
    rule(
      'engine-needs-only-tapable',
      { path: '^src/buffer/' },
      { pathNot: '^src/buffer/|node_modules/tapable/' },
    ),
    rule(
      'engine-only-by-its-index',
      { pathNot: '^src/buffer/' },
      // nearest.ts only suggests a spelling for an error message, and is not worth a public name.
      { path: '^src/buffer/', pathNot: '^src/buffer/((history/stored/|joint/|batch/)?index|nearest)\\.ts$' },
    ),
    // The package does not export it, and the bare engine does not load it.
    rule(
      'stored-history-only-for-its-users',
      { pathNot: '^src/(buffer/history/stored|storage/undo|plugins/(file|undo-history))/' },
      { path: '^src/buffer/history/stored/' },
    ),
    rule(
      'joint-transactions-only-for-workspaces',
      { pathNot: '^src/(buffer/joint|plugins/workspace)/' },
      { path: '^src/buffer/joint/' },
    ),
    rule(
      'batches-only-for-the-sandbox',
      { pathNot: '^src/(buffer/batch|macros/sandbox)/' },
      { path: '^src/buffer/batch/' },
    ),
    layer('kit', ['buffer']),
    layer('storage', ['buffer']),
    layer('plugins', ['kit', 'storage', 'buffer']),
    layer('macros', ['kit', 'buffer']),
    layer('entries', ['browser', 'macros', 'plugins', 'kit', 'storage', 'buffer']),
    rule('entry-files-only-gather', { path: '^src/(index|browser)\\.ts$' }, { pathNot: '^src/entries/' }),
    layer('cli', ENTRIES),
    layer('testing', ENTRIES),
    layer('bindings', ENTRIES),
    rule(
      'plugin-uses-a-sibling-only-by-its-index',
      { path: '^src/plugins/([^/]+)/' },
      { path: '^src/plugins/', pathNot: '^src/plugins/($1/|[^/]+/index\\.ts$)' },
    ),
    rule(
      'plugin-uses-the-kit-only-by-its-index',
      { path: '^src/plugins/' },
      { path: '^src/kit/', pathNot: '^src/kit/index\\.ts$' },
    ),
    rule(
      'storage-only-for-files-and-streams',
      { path: '^src/plugins/', pathNot: '^src/plugins/(file|streams)/' },
      { path: '^src/storage/' },
    ),
    rule(
      'no-dev-dependency',
      // The build packs these two together with QuickJS. It also packs the libraries whose types are imported.
      { path: '^src/', pathNot: 'sandbox/(quickjs/in-process|page/worker)\\.ts$' },
      { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['npm-peer', 'type-only'] },
    ),
    rule(
      'browser-has-no-node',
      { path: '^src/browser\\.ts$' },
      { path: '^(node:|(fs|path|os|vm|module|child_process|worker_threads|crypto|util)$)', reachable: true },
    ),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    preserveSymlinks: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'require', 'default'] },
  },
};
