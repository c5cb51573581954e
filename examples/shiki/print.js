// Prints the first screen of a file in colour: node examples/shiki/print.js FILE [LANGUAGE]
import { readFileSync } from 'node:fs';
import { extname } from 'node:path';
import { createBuffer } from 'vipbuf';
import { shikiSyntax } from './shiki-syntax.js';

const [path, language] = process.argv.slice(2);
if (!path) {
  console.error('Usage: node examples/shiki/print.js FILE [LANGUAGE]');
  process.exit(2);
}

function paint({ text, style }) {
  if (!style) return text;
  const rgb = [1, 3, 5].map((at) => parseInt(style.slice(at, at + 2), 16));
  return `\x1b[38;2;${rgb.join(';')}m${text}\x1b[0m`;
}

const buffer = createBuffer({
  text: readFileSync(path, 'utf8'),
  plugins: [await shikiSyntax(language ?? extname(path).slice(1), 'github-dark')],
  // A TextMate grammar is far slower than the built-in rules, so a jump should parse less.
  syntaxLookback: 500,
});
const { columns = 80, rows = 24 } = process.stdout;
for (const row of buffer.CreateView({ columns, rows, wordWrap: true }).getRows()) {
  console.log(row.runs.map(paint).join(''));
}
