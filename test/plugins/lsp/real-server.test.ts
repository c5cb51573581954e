import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bufferFrom, render } from 'vipbuf/testing';
import { temporaryFolder } from '../../support/index.js';
import { startLanguageServer } from '../../support/language-server.js';

const PATIENCE = { timeout: 60_000 };

test(
  'with typescript-language-server, diagnostics follow edits, and a completion and a format keep the cursor',
  { timeout: 120_000 },
  async () => {
    const folder = temporaryFolder();
    const compilerOptions = { lib: ['es5'], types: [], module: 'preserve' };
    writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions }));
    writeFileSync(
      join(folder, 'shapes.ts'),
      'export function areaOf(width: number, height: number) { return width * height; }\n',
    );
    writeFileSync(join(folder, 'main.ts'), '');
    const server = await startLanguageServer(folder, { completions: { completeFunctionCalls: true } });
    const buffer = bufferFrom('|export const a = ["😀", missing];\n');
    const textDocument = await server.open('main.ts', buffer, ({ diagnostics, version }) =>
      buffer.SetDiagnostics(diagnostics, { version }),
    );
    const errors = () =>
      buffer
        .GetRanges({ layer: 'diagnostics' })
        .filter(({ style }) => style === 'error')
        .map(({ from, to }) => buffer.GetText(from, to));

    await expect.poll(errors, PATIENCE).toEqual(['missing']);
    buffer.Insert('export const b = absent;\n');
    expect(errors()).toEqual(['missing']);
    await expect.poll(errors, PATIENCE).toEqual(['absent', 'missing']);
    buffer.ReplaceAll(/absent|missing/, '1');
    await expect.poll(errors, PATIENCE).toEqual([]);

    buffer.MoveToEndOfBuffer();
    buffer.Insert('export   const c=are');
    const position = buffer.GetLspPosition();
    const { items } = await server.request('textDocument/completion', { textDocument, position });
    const item = await server.request(
      'completionItem/resolve',
      items.find(({ label }) => label === 'areaOf'),
    );
    buffer.Insert('a');
    buffer.ApplyCompletion(item, { position });
    expect(buffer.GetLineText(0)).toBe('import { areaOf } from "./shapes";');
    expect(render(buffer).split('\n').at(-1)).toBe('export   const c=areaOf(«width»|, height)');

    buffer.HandleKey('2');
    const options = { tabSize: 2, insertSpaces: true };
    buffer.ApplyTextEdits(await server.request('textDocument/formatting', { textDocument, options }));
    expect(render(buffer)).toContain('export const c = areaOf(2|, height)');
    for (const key of ['Tab', 'x']) buffer.HandleKey(key);
    await expect.poll(errors, PATIENCE).toEqual(['x']);
  },
);
