// The sandbox hands some of its functions to another process or engine as text: see `scriptOf`. An
// application's tools (Babel, Istanbul, a minifier that keeps names) would put calls of their own
// helpers into them. So the build takes the text now, and leaves a string that no tool rewrites.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { transform } from 'esbuild';

/** The text of the top-level function that `name` stands for in a file. Nothing if it is something else. */
async function functionText(path, name) {
  const source = readFileSync(path, 'utf8');
  const from = new RegExp(`^import \\{[^}]*\\b${name}\\b[^}]*\\} from '(\\..*)\\.js'`, 'm').exec(source)?.[1];
  if (from) return functionText(resolve(dirname(path), `${from}.ts`), name);
  // Prettier leaves only the last brace of a top-level function alone in the first column.
  const declaration = new RegExp(`^(?:export )?((?:async )?function ${name}\\b.*?^\\}$)`, 'ms').exec(
    source,
  )?.[1];
  if (!declaration) return undefined;
  const { code } = await transform(declaration, { loader: 'ts', target: 'es2023', minifyWhitespace: true });
  return code.trim();
}

/** Calls of `scriptOf`, whose arguments may hold one more level of brackets. */
const CALL = /(?<=\bscriptOf\()(?:[^()]|\([^()]*\))*(?=\))/g;
const PLAIN_NAME = /(?<=(?:^|,)\s*)\w+(?=\s*(?:,|$))/g;

async function withTexts(path, source) {
  const texts = new Map();
  for (const [list] of source.matchAll(CALL)) {
    for (const [name] of list.matchAll(PLAIN_NAME)) texts.set(name, await functionText(path, name));
    if (!texts.get(list.split(',')[0].trim()))
      throw new Error(`The first argument of scriptOf must name a top-level function: scriptOf(${list})`);
  }
  const textOf = (name) => (texts.get(name) ? `new String(${JSON.stringify(texts.get(name))})` : name);
  return source.replace(CALL, (list) => list.replace(PLAIN_NAME, textOf));
}

/** An esbuild plugin that replaces each function in a call of `scriptOf` with its text. */
export const scriptTexts = {
  name: 'script-texts',
  setup({ onLoad }) {
    onLoad({ filter: /src.macros.sandbox.*\.ts$/ }, async ({ path }) => ({
      contents: await withTexts(path, readFileSync(path, 'utf8')),
      loader: 'ts',
    }));
  },
};
