import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeToTokensBase } from 'shiki';
import { createBuffer } from 'vipbuf';
import { expect, it } from 'vitest';
import { shikiSyntax } from '../../examples/shiki/shiki-syntax.js';
import { root, temporaryFolder } from '../support/index.js';

const CODE = '{\n  /* one\n  two */\n  "a": [1, true],\n' + '  "b": null,\n'.repeat(20) + '}';

it('colours as Shiki does on the whole text, and parses little after an edit', async () => {
  const buffer = createBuffer({ text: CODE, plugins: [await shikiSyntax('jsonc', 'github-dark')] });
  let parsed = 0;
  buffer.hooks.parseSyntax.intercept({ call: () => parsed++ });
  async function compare() {
    const lines = await codeToTokensBase(buffer.GetText(), { lang: 'jsonc', theme: 'github-dark' });
    const expected = lines.map((tokens) =>
      tokens.flatMap(({ content, color }) => Array(content.length).fill(color)),
    );
    const actual = lines.map((_, line) =>
      buffer.GetSyntaxSpans(line).flatMap(({ from, to, style }) => Array(to - from).fill(style)),
    );
    expect(actual).toEqual(expected);
  }
  await compare();
  parsed = 0;
  buffer.SetLineText(3, '  "c": "d",');
  await compare();
  expect(parsed).toBe(1);
  buffer.SetLineText(2, '  still open');
  await compare();
});

it('prints a file in colour, with its own escape sequences as text', () => {
  const path = join(temporaryFolder(), 'a.json');
  writeFileSync(path, '["\x1b[2J", 1]');
  const output = execFileSync(process.execPath, [join(root, 'examples/shiki/print.js'), path], {
    encoding: 'utf8',
  });
  expect(output).toContain('\x1b[38;2;121;184;255m1\x1b[0m');
  expect(output).toContain('␛');
  expect(output).not.toContain('\x1b[2J');
});
