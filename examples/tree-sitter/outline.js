// Prints a JavaScript file in colour with its blocks folded: node examples/tree-sitter/outline.js FILE
import { readFileSync } from 'node:fs';
import { createBuffer } from 'vipbuf';
import { treeSitterSyntax } from './tree-sitter-syntax.js';

const [path] = process.argv.slice(2);
if (!path) {
  console.error('Usage: node examples/tree-sitter/outline.js FILE');
  process.exit(2);
}

const COLOURS = { comment: 90, constant: 33, function: 34, keyword: 35, number: 33, string: 32 };

function paint({ text, style }) {
  const colour = COLOURS[style?.split('.')[0]];
  return colour ? `\x1b[${colour}m${text}\x1b[0m` : text;
}

const buffer = createBuffer({
  text: readFileSync(path, 'utf8').replaceAll('\r\n', '\n'),
  plugins: [await treeSitterSyntax()],
  // The tree knows the whole text, so no line needs those above it to be styled first.
  syntaxLookback: 0,
});
const { columns = 80, rows = 24 } = process.stdout;
const view = buffer.CreateView({ columns, rows });
for (let line = 0; buffer.HasLine(line); line++) {
  const fold = buffer.GetFoldRange(line);
  if (!fold) continue;
  view.fold(...fold);
  line = fold[1];
}
for (const row of view.getRows()) console.log(row.runs.map(paint).join(''));
