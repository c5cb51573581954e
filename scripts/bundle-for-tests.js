// A Vite plugin that gives the tests src/ as one bundle, which Node loads by itself. Vitest's own loader
// would evaluate 500 modules anew for each test file, and make each call between them go through a getter.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const [source, tests, outdir] = ['src', 'test', '.test-bundle'].map((name) => join(root, name));

/** The files of src/ that a test imports by their path, and each plugin's index. */
function importedByTests() {
  const named = readdirSync(tests, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .flatMap((name) => [...readFileSync(join(tests, name), 'utf8').matchAll(/'[./]+\/src\/(.+?)\.js'/g)])
    .map(([, path]) => `${path}.ts`);
  const plugins = readdirSync(join(source, 'plugins')).map((name) => `plugins/${name}/index.ts`);
  return [...named, ...plugins].map((path) => join(source, path));
}

/** Code that finds a file from its own place must still do so from src/. */
const sourceUrls = {
  name: 'source-urls',
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))),
      loader: 'ts',
    }));
  },
};

async function bundle(entryPoints) {
  rmSync(outdir, { recursive: true, force: true });
  await build({
    entryPoints: [...entryPoints],
    outbase: source,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'es2023',
    packages: 'external',
    sourcemap: true,
    sourcesContent: false,
    logLevel: 'error',
    plugins: [sourceUrls],
  });
}

/** All of vitest's projects use one bundle. */
let building;

/** `entries` are the files that the package's names stand for. Watch mode needs the modules, and is left alone. */
export function bundleForTests(entries) {
  let bundled;
  return {
    name: 'bundle-for-tests',
    enforce: 'pre',
    config: () => ({ test: { server: { deps: { external: [/\.test-bundle/] } } } }),
    async configureServer({ config }) {
      if (config.server.watch) return;
      bundled = new Set([...entries, ...importedByTests()]);
      await (building ??= bundle(bundled));
    },
    async resolveId(id, importer) {
      if (!bundled || !id.includes('/src/')) return undefined;
      const path = join((await this.resolve(id, importer))?.id ?? id);
      if (!path.startsWith(source + sep)) return undefined;
      // Loading it from src/ would give the test a second copy of the engine.
      if (!bundled.has(path)) throw new Error(`${path} is not in the bundle. Import it by a plain path.`);
      return join(outdir, relative(source, path)).replace(/\.ts$/, '.js');
    },
  };
}
