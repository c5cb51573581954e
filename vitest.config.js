import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^vipbuf$/, replacement: source('index.ts') },
      { find: /^vipbuf\/browser$/, replacement: source('browser.ts') },
      { find: /^vipbuf\/testing$/, replacement: source('testing/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, 'test/browser/**', 'test/package/**'],
    globalSetup: 'test/support/build.ts',
    setupFiles: 'test/support/setup.ts',
    typecheck: { enabled: true, tsconfig: 'test/tsconfig.json' },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
