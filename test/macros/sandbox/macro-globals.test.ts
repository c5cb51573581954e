import { join } from 'node:path';
import ts from 'typescript';
import { createBuffer } from 'vipbuf';
import { expect, test } from 'vitest';
import { root } from '../../support/index.js';
import { valueOf, writeProgram } from './support.js';

test('the types for macro authors name exactly what a macro has, and check its calls', () => {
  const macro = writeProgram(
    `export {};
    declare global { interface MacroArgs { word: string } interface MacroBuffer { Shout(times: number): void } }
    buffer;
    buffer.Insert(args.word, NO_SMART_INDENTATION);
    buffer.Shout(buffer.GetLine(0).text?.length ?? 0);
    buffer.Insert(5);
    buffer.Do('');`,
    'macro.ts',
  );
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'], types: [] };
  const program = ts.createProgram([macro, join(root, 'src/macro-globals.ts')], options);
  const source = program.getSourceFile(macro);
  const errors = program.getSemanticDiagnostics(source);
  expect(errors.map(({ start }) => source.getLineAndCharacterOfPosition(start).line + 1)).toEqual([6, 7]);

  const type = program.getTypeChecker().getTypeAtLocation(source.statements[2].expression);
  const names = valueOf(createBuffer().Do('return Object.keys(buffer)'));
  expect(
    type
      .getProperties()
      .map(({ name }) => name)
      .sort(),
  ).toEqual([...names, 'Shout'].sort());
});
