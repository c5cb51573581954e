// Writes a report of each entry's public API into api/, from dist/types. With --check it only compares.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { createPatch } from 'diff';
import ts from 'typescript';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports)
  .filter(([, { types }]) => types)
  .map(([subpath, { types }]) => ({
    name: `vipbuf${subpath.slice(1).replaceAll('/', '-')}.api.md`,
    path: resolve(types.default ?? types),
  }));
const scratch = mkdtempSync(join(tmpdir(), 'vipbuf-api-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function configOf({ name, path }) {
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2023',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  const silent = { default: { logLevel: 'none' } };
  return ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: process.cwd(),
      mainEntryPointFilePath: path,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [path] } },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: scratch,
        reportTempFolder: scratch,
        // A type that is not exported is still part of the signatures that use it.
        includeForgottenExports: true,
      },
      // TypeDoc checks the doc comments.
      messages: {
        compilerMessageReporting: { default: { logLevel: 'error' } },
        extractorMessageReporting: silent,
        tsdocMessageReporting: silent,
      },
    },
  });
}

/** API Extractor leaves out `declare global` and `declare module`, which are all that some entries have. */
function augmentationsIn(path) {
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
  if (!file.statements.some(ts.isModuleDeclaration)) return '';
  const printed = ts
    .createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })
    .printFile(file);
  return `\nThe entry also declares:\n\n\`\`\`ts\n${printed}\`\`\`\n`;
}

const additionalEntryPoints = entries.map(({ path }) => path);
const compilerState = CompilerState.create(configOf(entries[0]), { additionalEntryPoints });

function reportOf(entry) {
  const messageCallback = (message) => void (message.handled = message.category === 'console');
  const { errorCount } = Extractor.invoke(configOf(entry), {
    compilerState,
    localBuild: true,
    messageCallback,
  });
  if (errorCount > 0) process.exit(1);
  return readFileSync(join(scratch, entry.name), 'utf8') + augmentationsIn(entry.path);
}

/** A report without the types that it only refers to, and that the main entry's report has already. */
function withoutRepeats(report, main) {
  const known = new Set(main.split('\n\n').map((block) => block.replace(/^export /m, '')));
  const isRepeat = (block) => block.startsWith('// @public') && known.has(block);
  return report
    .split('\n\n')
    .filter((block) => !isRepeat(block))
    .join('\n\n');
}

const [main, ...others] = entries;
const reports = new Map([[main.name, reportOf(main)]]);
for (const entry of others) reports.set(entry.name, withoutRepeats(reportOf(entry), reports.get(main.name)));
if (process.argv.includes('--check')) {
  for (const name of new Set([...reports.keys(), ...readdirSync('api')])) {
    const stored = existsSync(`api/${name}`) ? readFileSync(`api/${name}`, 'utf8') : '';
    if (stored === reports.get(name)) continue;
    console.error(createPatch(`api/${name}`, stored, reports.get(name) ?? ''));
    process.exitCode = 1;
  }
  if (process.exitCode) console.error('The public API has changed. If you meant that, run `npm run api`.');
} else {
  rmSync('api', { recursive: true, force: true });
  mkdirSync('api');
  for (const [name, report] of reports) writeFileSync(`api/${name}`, report);
}
