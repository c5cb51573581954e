import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

// These need Chromium and the npm registry, so each runs only as `vitest run --mode suite-NAME`.
const SEPARATE_SUITES = ['browser', 'package'];

const GLOBAL_SETUP = {
  main: ['scripts/install.js', 'test/support/build.ts'],
  browser: 'test/support/build.ts',
  package: 'test/package/setup.ts',
};

const configFor = (suite) => ({
  resolve: {
    alias: [
      { find: /^vipbuf$/, replacement: source('index.ts') },
      { find: /^vipbuf\/browser$/, replacement: source('browser.ts') },
      { find: /^vipbuf\/browser\/sandbox$/, replacement: source('entries/browser-sandbox.ts') },
      { find: /^vipbuf\/kit$/, replacement: source('kit/index.ts') },
      { find: /^vipbuf\/(codemirror|monaco|yjs)$/, replacement: source('bindings/$1/index.ts') },
      { find: /^vipbuf\/testing$/, replacement: source('testing/index.ts') },
    ],
  },
  test: {
    include: [`test/${suite ?? '**'}/*.test.ts`],
    exclude: [...configDefaults.exclude, ...(suite ? [] : SEPARATE_SUITES.map((name) => `test/${name}/**`))],
    globalSetup: GLOBAL_SETUP[suite ?? 'main'],
    setupFiles: 'test/support/setup.ts',
    typecheck: { enabled: !suite, tsconfig: 'test/tsconfig.json' },
    maxWorkers: suite === 'browser' ? 1 : '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});

export default defineConfig(({ mode }) =>
  configFor(SEPARATE_SUITES.find((name) => name === mode.replace('suite-', ''))),
);
