import fc from 'fast-check';
import { createBuffer } from 'vipbuf';
import { describe, expect, it } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { codeOf, hasTraces, readTrace, rounds, traceNames } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

const documentOf = (text) => TextDocument.create('file:///a', 'text', 0, text);
const range = (line, character, endLine = line, endCharacter = character) => ({
  start: { line, character },
  end: { line: endLine, character: endCharacter },
});

function serverOf(buffer) {
  const document = documentOf(buffer.GetText());
  buffer.WatchContentChanges((changes, version) => TextDocument.update(document, changes, version));
  return document;
}

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 8 });

describe('contentChanges', () => {
  it('gives ranges and versions until it is stopped', () => {
    const buffer = createBuffer({ text: 'one\ntwo' });
    const told = [];
    const stop = buffer.WatchContentChanges((...args) => told.push(args));
    buffer.Replace(2, 5, 'X');
    buffer.Undo();
    stop();
    buffer.Insert('unseen');
    expect(told).toEqual([
      [[{ range: range(0, 2, 1, 1), text: 'X' }], 1],
      [[{ range: range(0, 2, 0, 3), text: 'e\nt' }], 2],
    ]);
  });

  it('counts a lone CR as a line end', () => {
    const buffer = createBuffer({ text: 'a\rb\r\nc' });
    const told = [];
    buffer.WatchContentChanges((changes) => told.push(...changes));
    buffer.Replace(6, 6, '!');
    expect(told).toEqual([{ range: range(2, 1), text: '!' }]);
  });

  it('keeps the order when a listener edits', () => {
    const buffer = createBuffer();
    buffer.hooks.afterChange.tap('close', () => {
      if (buffer.GetText().endsWith('(')) buffer.Insert('\n)');
    });
    const server = serverOf(buffer);
    buffer.Insert('f(');
    expect([server.getText(), server.version]).toEqual(['f(\n)', 2]);
  });

  it.each([
    ['line feeds', ['a', 'b', '\n', '😀']],
    ['carriage returns', ['a', '\r', '\n', '\r\n', '😀']],
  ])('keeps a server in step through groups, undo and failures, with %s', (_, units) => {
    const edit = fc.tuple(fc.nat(40), fc.nat(4), textOf(...units));
    const kind = fc.constantFrom('group', 'group', 'several', 'failed', 'Undo', 'Redo', 'Reset');
    const steps = fc.array(fc.tuple(kind, fc.array(edit, { minLength: 1, maxLength: 4 })), { maxLength: 15 });
    fc.assert(
      fc.property(textOf(...units), steps, (text, steps) => {
        const buffer = createBuffer({ text, nodeSize: 2 });
        const server = serverOf(buffer);
        const at = (offset) => offset % (buffer.GetLength() + 1);
        const replace = ([from, length, insert]) =>
          buffer.Replace(at(from), buffer.ClampOffset(at(from) + length), insert);
        for (const [kind, edits] of steps) {
          if (kind === 'group') buffer.UndoGroup(() => edits.forEach(replace));
          else if (kind === 'several')
            buffer.ApplyChanges(edits.map(([from, , insert]) => ({ from: at(from), insert })));
          else if (kind === 'failed')
            codeOf(() => buffer.UndoGroup(() => (edits.forEach(replace), buffer.GetLspPosition(-1))));
          else buffer[kind]();
          expect(server.getText()).toBe(buffer.GetText());
          const position = buffer.GetPosition(at(edits[0][0]));
          expect(buffer.GetLspPosition(...position)).toEqual(
            documentOf(buffer.GetText()).positionAt(buffer.GetOffset(...position)),
          );
        }
      }),
      { seed: 1, numRuns: rounds(500) },
    );
  });

  it.runIf(hasTraces())('keeps a server in step over whole traces', () => {
    for (const name of traceNames) {
      const { startContent, endContent, txns } = readTrace(name);
      const buffer = createBuffer({ text: startContent });
      const server = serverOf(buffer);
      for (const { patches } of txns) {
        buffer.UndoGroup(() => {
          for (const [from, deleted, text] of patches) buffer.Replace(from, from + deleted, text);
        });
      }
      expect(server.getText(), name).toBe(endContent);
    }
  });

  it('cannot start halfway through a group, whose earlier edits it would repeat', () => {
    const buffer = createBuffer();
    expect(codeOf(() => buffer.UndoGroup(() => buffer.WatchContentChanges(() => {})))).toBe('INVALID_STATE');
    expect(codeOf(() => buffer.WatchContentChanges())).toBe('INVALID_ARGUMENT');
  });
});

describe('ApplyTextEdits', () => {
  it('keeps the order of inserts at one place, converts CRLF, and is one step', () => {
    const buffer = createBuffer({ text: 'ab\ncd' });
    buffer.ApplyTextEdits([
      { range: range(1, 0), newText: '1' },
      { range: range(1, 0), newText: '2\r\n' },
      { range: range(1, 0, 1, 1), newText: '3' },
      { range: range(0, 1, 0, 2 ** 31 - 1), newText: '' },
      { range: range(Number.MAX_VALUE, 0), newText: '!' },
    ]);
    expect(buffer).toHaveText('a\n12\n3d!');
    buffer.Undo();
    expect(buffer).toHaveText('ab\ncd');
  });

  it('agrees with the reference implementation', () => {
    const position = fc.record({ line: fc.nat(5), character: fc.nat(4) });
    const edit = fc.record({
      range: fc.record({ start: position, end: position }),
      newText: textOf('x', '\n'),
    });
    fc.assert(
      fc.property(textOf('a', 'bc', '\r', '\n'), fc.array(edit, { maxLength: 3 }), (text, edits) => {
        const buffer = createBuffer({ text, nodeSize: 2 });
        let expected;
        try {
          expected = TextDocument.applyEdits(documentOf(text), edits);
        } catch {
          fc.pre(false);
        }
        buffer.ApplyTextEdits(edits);
        expect(buffer.GetText()).toBe(expected);
      }),
      { seed: 2, numRuns: rounds(1000) },
    );
  });

  it.each([
    [undefined],
    [[null]],
    [[{ newText: 'x' }]],
    [[{ range: range(0, 0) }]],
    [[{ range: range(-1, 0), newText: 'x' }]],
    [[{ range: range(0, NaN), newText: 'x' }]],
    [[range(0, 0, 0, 2), range(0, 1, 0, 3)].map((range) => ({ range, newText: 'x' }))],
  ])('refuses %j and changes nothing', (edits) => {
    const buffer = createBuffer({ text: 'abc' });
    expect(codeOf(() => buffer.ApplyTextEdits(edits))).toBe('INVALID_ARGUMENT');
    expect(buffer).toHaveText('abc');
  });

  it('reads a lazy text only as far as the edits reach', () => {
    const source = stringSource('line\n'.repeat(100_000), 2000);
    const buffer = createBuffer({ source });
    buffer.ApplyTextEdits([{ range: range(3, 0, 3, 2 ** 31 - 1), newText: 'x' }]);
    expect(buffer.GetLineText(3)).toBe('x');
    expect(buffer.GetPositionFromLsp({ line: 4, character: 9 })).toEqual([4, 4]);
    expect(source.work.counted).toBeLessThan(5);
  });
});

describe('an edit that replaces more than differs', () => {
  it('keeps the cursor and the tags', () => {
    const buffer = createBuffer({ text: 'a\nb\nc \n' });
    buffer.SetModificationPosition(1, 1);
    buffer.SetLineAttribute(1, 'tag', true);
    buffer.ApplyTextEdits([{ range: range(0, 0, 3, 0), newText: 'a\nb\nc\n' }]);
    expect(buffer).toRenderAs('a\nb|\nc\n');
    expect(buffer.GetLinesWithAttribute('tag')).toEqual([1]);
  });

  it('leaves the cursor after a word that it completes', () => {
    const buffer = createBuffer({ text: 'con;' });
    buffer.SetModificationPosition(0, 3);
    buffer.ApplyTextEdits([{ range: range(0, 0, 0, 3), newText: 'console' }]);
    expect(buffer).toRenderAs('console|;');
  });
});
