// Writes docs/commands.md from the source's signatures and doc comments. With --check it only compares.
import { readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';
import { openBytes } from '../dist/index.js';
import { bufferMembers, sourceProgram } from './command-docs.js';

const PAGE = 'docs/commands.md';
const INTRO = `# Commands

<!-- Written by \`npm run docs\`. Change the doc comments, not this page. -->

All that can be called on a buffer, by the plugin that gives it. A **command** is all or nothing, one undo step, and recorded.
A **query** only reads. Macros may call both, unless marked **host**. \`npm run docs\` writes the full types to \`docs/api\`.
`;

const program = sourceProgram();
const checker = program.getTypeChecker();
const members = new Map(bufferMembers(program).map((symbol) => [symbol.name, symbol]));

function rowOf({ name, kind, hostOnly }) {
  const symbol = members.get(name);
  const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
  const parameters = checker.signatureToSignatureDeclaration(
    signature,
    ts.SyntaxKind.FunctionType,
  ).parameters;
  const list = parameters.map(
    (each) => `${each.dotDotDotToken ? '...' : ''}${each.name.escapedText}${each.questionToken ? '?' : ''}`,
  );
  const comment = symbol.declarations.flatMap((declaration) => declaration.jsDoc ?? [])[0]?.comment;
  if (!comment) throw new Error(`${name} has no doc comment.`);
  const text = ts.getTextOfJSDocComment(comment).replace(/\s+/g, ' ').replaceAll('|', '\\|');
  return `| \`${name}(${list.join(', ')})\` | ${kind === 'method' ? 'host' : hostOnly ? `${kind}, host` : kind} | ${text} |`;
}

const byPlugin = new Map();
for (const info of openBytes(new Uint8Array()).GetCommands().values()) {
  const plugin = info.plugin ?? 'The engine';
  byPlugin.set(plugin, [...(byPlugin.get(plugin) ?? []), info]);
}
// Unformatted tables, since padding each row to the longest would triple the page.
const sections = [...byPlugin].map(([plugin, infos]) => {
  const rows = infos.sort((a, b) => (a.name < b.name ? -1 : 1)).map(rowOf);
  return `## ${plugin}\n\n| Call | Kind | Does |\n| --- | --- | --- |\n${rows.join('\n')}\n`;
});
const page = [INTRO, ...sections].join('\n');

if (!process.argv.includes('--check')) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, 'utf8') !== page) throw new Error(`${PAGE} is out of date. Run npm run docs.`);
