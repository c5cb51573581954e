import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';
import { bundleForTests } from './scripts/bundle-for-tests.js';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

const ENTRIES = {
  vipbuf: source('index.ts'),
  'vipbuf/browser': source('browser.ts'),
  'vipbuf/browser/sandbox': source('entries/browser-sandbox.ts'),
  'vipbuf/kit': source('kit/index.ts'),
  'vipbuf/codemirror': source('bindings/codemirror/index.ts'),
  'vipbuf/monaco': source('bindings/monaco/index.ts'),
  'vipbuf/yjs': source('bindings/yjs/index.ts'),
  'vipbuf/testing': source('testing/index.ts'),
};

// These need Chromium and the npm registry, so each runs only as `vitest run --mode suite-NAME`.
const SEPARATE_SUITES = ['browser', 'package'];

// These tests leave no state behind, so they share a process, which loads and optimizes the engine only once.
// The others change or measure their process, and each file gets a new one.
const SHARING = [
  'test/{bindings,buffer,cli,kit,macros,plugins,testing}/*.test.ts',
  'test/plugins/!(file|search|streams|workspace)/*.test.ts',
];

const project = (test) => ({
  plugins: [bundleForTests(Object.values(ENTRIES))],
  resolve: {
    alias: Object.entries(ENTRIES).map(([name, replacement]) => ({
      find: new RegExp(`^${name}$`),
      replacement,
    })),
  },
  test: { setupFiles: 'test/support/setup.ts', testTimeout: 120_000, hookTimeout: 120_000, ...test },
});

const GLOBAL_SETUP = {
  main: ['scripts/install.js', 'test/support/build.ts'],
  browser: 'test/support/build.ts',
  package: 'test/package/setup.ts',
};

export default defineConfig(({ mode }) => {
  const suite = SEPARATE_SUITES.find((name) => name === mode.replace('suite-', ''));
  const globalSetup = GLOBAL_SETUP[suite ?? 'main'];
  const maxWorkers = suite === 'browser' ? 1 : '100%';
  if (suite) return project({ include: [`test/${suite}/*.test.ts`], globalSetup, maxWorkers });

  // These tests start Node thousands of times and use no network. Reading certificates doubles each start.
  const env = { NODE_EXTRA_CA_CERTS: '' };
  const projects = [
    project({
      name: 'isolated',
      env,
      include: ['test/**/*.test.ts'],
      typecheck: { enabled: true, tsconfig: 'test/tsconfig.json' },
      exclude: [...configDefaults.exclude, ...SHARING, ...SEPARATE_SUITES.map((name) => `test/${name}/**`)],
    }),
    project({ name: 'sharing', env, include: SHARING, isolate: false }),
  ];
  return { test: { projects, globalSetup, maxWorkers } };
});
