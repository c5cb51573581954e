// Imports run one way: cli, testing -> entries -> macros, plugins -> buffer.
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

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
      { path: '^src/buffer/', pathNot: '^src/buffer/index\\.ts$' },
    ),
    rule(
      'plugins-stay-below',
      { path: '^src/plugins/' },
      { path: '^src/', pathNot: '^src/(plugins|buffer)/' },
    ),
    rule(
      'macros-stay-below',
      { path: '^src/macros/' },
      { path: '^src/', pathNot: '^src/(macros|plugins|buffer)/' },
    ),
    rule('entries-stay-below', { path: '^src/[^/]+$' }, { path: '^src/(cli|testing)/' }),
    rule(
      'no-dev-dependency',
      { path: '^src/' },
      { dependencyTypes: ['npm-dev'], dependencyTypesNot: ['npm-peer'] },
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
