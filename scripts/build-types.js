// Writes dist/types. tsc drops the doc comments of the commands that `Bound` maps, so they are put back.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import ts from 'typescript';
import { bufferMembers, sourceProgram } from './command-docs.js';
import { pruneTypes } from './prune-types.js';

// `npm run lint` checks the types. Doing so here too would slow each install from a git URL.
const program = sourceProgram({ noCheck: true, emitDeclarationOnly: true, listEmittedFiles: true });
const comments = new Map();
for (const { name, declarations = [] } of bufferMembers(program)) {
  const [comment] = declarations.flatMap((declaration) => declaration.jsDoc ?? []);
  if (comment) comments.set(name, comment.getText());
}

function withComments(declarations) {
  return declarations.replace(/(?<!\*\/\n)^( +)([A-Z]\w+): \(/gm, (start, indent, name) =>
    comments.has(name) ? `${indent}${comments.get(name)}\n${start}` : start,
  );
}

const { diagnostics, emittedFiles } = program.emit(undefined, (path, text) =>
  ts.sys.writeFile(path, withComments(text)),
);
if (diagnostics.length > 0) {
  console.error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
  process.exit(1);
}

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.values(exports).flatMap(({ types }) => types ?? []);
pruneTypes(
  emittedFiles,
  entries.map((types) => types.default ?? types),
);

// `require` gets the same declarations as `import`, so that a class is one type in both.
for (const { require: path } of entries.filter((types) => types.require)) {
  const module = `./${basename(path, '.d.cts')}.js`;
  const reason = 'Older module settings forbid CommonJS to import ESM, but only types are imported here.';
  writeFileSync(path, `// @ts-ignore ${reason}\nexport * from '${module}';\n`);
}
