import { describe, expect, test } from 'vitest';
import { createBuffer, removeTap } from 'vipbuf';
import { codeOf } from '../../support/index.js';

const RULES = {
  lineComments: ['#', '//'],
  blockComments: [['/*', '*/']],
  strings: ['"'],
  multilineStrings: ['`'],
};

function contextIn(drawing, of) {
  const buffer = createBuffer({ text: drawing.replace('|', '') });
  buffer.SetSyntaxRules(RULES);
  return buffer.GetSyntaxContext(drawing.indexOf('|'), of);
}

describe('GetSyntaxContext', () => {
  test.each([
    ['f|(")")', undefined, undefined],
    ['f(|")")', 'string', undefined],
    ['f("|)")', 'string', 'string'],
    ['f(")|")', 'string', 'string'],
    ['f(")"|)', undefined, undefined],
    ['"a"|"b"', 'string', undefined],
    ['"closed"|', undefined, undefined],
    ['"open|', 'string', 'string'],
    ['"open\n|x', undefined, undefined],
    ['x // note|\ny', 'comment', 'comment'],
    ['// a\n|// b', 'comment', undefined],
    ['/* a\n|\n*/', 'comment', 'comment'],
    ['/* a */|', undefined, undefined],
    ['`a\n|b`', 'string', 'string'],
  ])('%j', (drawing, character, cursor) => {
    expect([contextIn(drawing), contextIn(drawing, 'cursor')]).toEqual([character, cursor]);
  });

  test("reads a listener's styles, dotted ones too", () => {
    const buffer = createBuffer({ text: 'abcd' });
    expect(buffer.GetSyntaxContext(0)).toBe(undefined);
    const styles = ['string.escape', 'stringent', 'comment', 'comment'];
    buffer.hooks.parseSyntax.tap('test', (_text, _state, _line) => ({
      spans: styles.map((style, from) => ({ from, to: from + 1, style })),
    }));
    expect([0, 1, 2].map((at) => buffer.GetSyntaxContext(at))).toEqual(['string', undefined, 'comment']);
    expect([2, 3, 4].map((at) => buffer.GetSyntaxContext(at, 'cursor'))).toEqual([
      undefined,
      'comment',
      'comment',
    ]);
    expect(codeOf(() => buffer.GetSyntaxContext(5))).toBe('OUT_OF_RANGE');
  });
});

test('GetCommentTokens gives those of the rules, in their order', () => {
  const buffer = createBuffer();
  buffer.SetSyntaxRules(RULES);
  expect(buffer.GetCommentTokens()).toEqual({ lineComments: ['#', '//'], blockComments: [['/*', '*/']] });
  buffer.SetSyntaxRules(undefined);
  expect(buffer.GetCommentTokens()).toEqual({ lineComments: [], blockComments: [] });
});

test('parseSyntax gets the number of the line, and again once the line has moved', () => {
  const buffer = createBuffer({ text: 'a\nb\nc' });
  buffer.hooks.parseSyntax.tap('test', (text, _state, line) => ({
    spans: [{ from: 0, to: 1, style: text + line }],
  }));
  expect(buffer.GetSyntaxSpans(2)[0].style).toBe('c2');
  buffer.InsertNewLine();
  expect(buffer.GetSyntaxSpans(3)[0].style).toBe('c3');
});

test('ClearSyntaxCache with lines parses only those again', () => {
  const buffer = createBuffer({ text: 'a\nb\nc\nd' });
  const parsed = [];
  buffer.hooks.parseSyntax.tap('test', (text) => (parsed.push(text), { spans: [] }));
  buffer.GetSyntaxSpans(3);
  buffer.ClearSyntaxCache(1, 2);
  buffer.GetSyntaxSpans(3);
  expect(parsed.join('')).toBe('abcdbc');
  expect(codeOf(() => buffer.ClearSyntaxCache(2, 1))).toBe('INVALID_ARGUMENT');
});

test('syntaxChange fires once the new styles can be read', () => {
  const buffer = createBuffer({ text: '#' });
  const seen = [];
  buffer.hooks.syntaxChange.tap('test', () => seen.push(buffer.GetSyntaxSpans(0)[0]?.style));
  buffer.SetSyntaxRules(RULES);
  let style = 'red';
  buffer.hooks.parseSyntax.tap('theme', () => ({ spans: [{ from: 0, to: 1, style }] }));
  style = 'blue';
  buffer.ClearSyntaxCache();
  removeTap(buffer.hooks.parseSyntax, 'theme');
  expect(seen).toEqual(['comment', 'red', 'blue', 'comment']);
});
