import fc from 'fast-check';
import { createBuffer } from 'vipbuf';
import { describe, expect, it } from 'vitest';
import { codeOf, rounds } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

const RULES = {
  lineComments: ['//'],
  blockComments: [['/*', '*/']],
  strings: ['"', "'"],
  multilineStrings: ['"""'],
  numbers: true,
  words: { keyword: ['if', 'if-not', 'если'] },
  characters: { operator: '^-]+\\' },
  patterns: { type: /\b[A-Z]\w*/, nothing: /😀{0}/u },
};

function styled(text, rules = RULES) {
  const buffer = createBuffer({ text });
  buffer.SetSyntaxRules(rules);
  return text
    .split('\n')
    .flatMap((line, at) => buffer.GetSyntaxSpans(at).map((s) => `${s.style}:${line.slice(s.from, s.to)}`));
}

/** Styles each line with the depth of the braces open before it, and notes what it was asked. */
function withDepth(options) {
  const buffer = createBuffer(options);
  const parsed = [];
  buffer.hooks.parseSyntax.tap('depth', (text, state = { open: [] }) => {
    parsed.push(text);
    const open = [...state.open];
    for (const brace of text.match(/[{}]/g) ?? []) {
      if (brace === '{') open.push(brace);
      else open.pop();
    }
    return { spans: [{ from: 0, to: text.length, style: `${state.open.length}` }], state: { open } };
  });
  const depthAt = (line) => buffer.GetSyntaxSpans(line)[0]?.style;
  return { buffer, parsed, depthAt };
}

describe('the built-in rules', () => {
  it.each([
    ['1 2.5e-3 0xFF .5 a1 1..2', ['1', '2.5e-3', '0xFF', '.5', '1', '2'].map((n) => `number:${n}`)],
    ['if iffy _if if-not если еслиб', ['keyword:if', 'keyword:if-not', 'keyword:если']],
    [`"a\\"//" 'b' // "c"`, ['string:"a\\"//"', "string:'b'", 'comment:// "c"']],
    ['"open\nif', ['string:"open', 'keyword:if']],
    ['"goes\\\non" 1', ['string:"goes\\', 'string:on"', 'number:1']],
    ['"""a\n\n"b""" 1', ['string:"""a', 'string:"b"""', 'number:1']],
    ['/*/ if\n1 */ 2', ['comment:/*/ if', 'comment:1 */', 'number:2']],
    ['😀^a-]\\ Foo1', ['operator:^', 'operator:-', 'operator:]', 'operator:\\', 'type:Foo1']],
  ])('%j', (text, spans) => expect(styled(text)).toEqual(spans));

  it('can ignore case and do without an escape', () => {
    const rules = { words: { keyword: ['select'], none: [] }, matchCase: false, strings: ["'"], escape: '' };
    expect(styled("SELECT '\\' x", rules)).toEqual(['keyword:SELECT', "string:'\\'"]);
  });

  it.each([
    [null],
    [{ comments: [] }],
    [{ strings: [''] }],
    [{ strings: '"' }],
    [{ blockComments: ['/*', '*/'] }],
    [{ patterns: { a: 'a' } }],
    [{ words: { a: 'if' } }],
    [{ numbers: 1 }],
  ])('refuses %j', (rules) => {
    expect(codeOf(() => createBuffer().SetSyntaxRules(rules))).toBe('INVALID_ARGUMENT');
  });
});

describe('the cache', () => {
  it('parses again only until the state settles', () => {
    const { buffer, parsed, depthAt } = withDepth({ text: 'a\nb\nc\n}\ne\n' + 'z\n'.repeat(100) });
    depthAt(100);
    parsed.length = 0;
    buffer.Replace(2, 2, 'new\n');
    depthAt(100);
    expect(parsed.splice(0)).toEqual(['new', 'b']);
    buffer.SetLineText(2, '{');
    expect([depthAt(100), depthAt(3)]).toEqual(['0', '1']);
    expect(parsed).toEqual(['{', 'c', '}']);
  });

  it('compares states by their equals method', () => {
    const buffer = createBuffer({ text: 'a\nb\nc' });
    let calls = 0;
    buffer.hooks.parseSyntax.tap('x', () => ({ spans: [], state: { id: calls++, equals: (b) => !!b } }));
    buffer.GetSyntaxSpans(2);
    buffer.Insert('x');
    buffer.GetSyntaxSpans(2);
    expect(calls).toBe(4);
  });

  it('equals a fresh parse after edits, undo and rollbacks, and inside transactions', () => {
    const text = fc.string({ unit: fc.constantFrom('{', '}', 'a\n', '\n'), maxLength: 12 });
    const edits = fc.array(fc.tuple(fc.nat(60), fc.nat(5), text, fc.option(fc.nat(30))), { maxLength: 3 });
    const steps = fc.array(fc.tuple(fc.constantFrom('group', 'group', 'fail', 'undo'), edits, fc.nat(30)));
    fc.assert(
      fc.property(text, steps, (text, steps) => {
        const { buffer, depthAt } = withDepth({ text, nodeSize: 2 });
        const look = (seed) => {
          const line = seed % buffer.GetNumberOfLines();
          expect(depthAt(line)).toBe(withDepth({ text: buffer.GetText() }).depthAt(line));
        };
        const failure = new Error('taken back');
        for (const [kind, edits, line] of steps) {
          try {
            buffer.UndoGroup(() => {
              for (const [seed, length, insert, line] of edits) {
                const from = seed % (buffer.GetLength() + 1);
                buffer.Replace(from, buffer.ClampOffset(from + length), insert);
                if (line !== null) look(line);
              }
              if (kind === 'fail') throw failure;
            });
          } catch (error) {
            if (error !== failure) throw error;
          }
          if (kind === 'undo') buffer.Undo();
          look(line);
        }
      }),
      { seed: 3, numRuns: rounds(300) },
    );
  });

  it('follows an event with very many changes', () => {
    const { buffer, depthAt } = withDepth({ text: 'a\n'.repeat(300) });
    depthAt(299);
    buffer.ApplyChanges(Array.from({ length: 200 }, (_, line) => ({ from: 2 * line + 20, insert: '{' })));
    expect([depthAt(5), depthAt(299)]).toEqual(['0', '200']);
  });

  it('looks back only so far, and mends its guess when the lines above are read', () => {
    const { buffer, parsed, depthAt } = withDepth({ text: '{\n' + 'a\n'.repeat(1000), syntaxLookback: 100 });
    expect([depthAt(900), parsed.length]).toEqual(['0', 101]);
    for (let typed = 0; typed < 5; typed++) {
      buffer.Insert('x');
      depthAt(900);
    }
    expect(parsed).toHaveLength(101);
    for (let line = 0; line <= 1000; line++) expect(depthAt(line)).toBe(line === 0 ? '0' : '1');
  });

  it('is bounded, and exact with an endless lookback', () => {
    const { parsed, depthAt } = withDepth({ text: '{\n' + 'a\n'.repeat(70_000), syntaxLookback: Infinity });
    for (let line = 0; line < 70_000; line += 1000) depthAt(line);
    expect([depthAt(70_000), parsed.splice(0).length]).toEqual(['1', 70_001]);
    expect([depthAt(1), parsed]).toEqual(['1', ['{', 'a']]);
  });

  it('passes over a very long line without reading it', () => {
    const source = stringSource('{\n' + '}'.repeat(1_000_000) + '\na', 1000);
    const { depthAt } = withDepth({ source, syntaxLookback: Infinity });
    expect(depthAt(1)).toBeUndefined();
    expect(source.work.counted).toBeLessThan(30);
    expect(depthAt(2)).toBe('1');
    expect(source.work.read).toBeLessThan(30);
  });

  it('starts anew for other rules, a new listener, or on request', () => {
    const buffer = createBuffer({ text: '1' });
    const style = () => buffer.GetSyntaxSpans()[0]?.style;
    buffer.SetSyntaxRules({ numbers: true });
    expect(style()).toBe('number');
    buffer.SetSyntaxRules(undefined);
    expect(style()).toBeUndefined();
    buffer.SetSyntaxRules({ numbers: true });
    style();
    let theme = 'dark';
    buffer.hooks.parseSyntax.tap('x', () => ({ spans: [{ from: 0, to: 1, style: theme }] }));
    expect(style()).toBe('dark');
    theme = 'light';
    buffer.ClearSyntaxCache();
    expect(style()).toBe('light');
    expect(codeOf(() => buffer.GetSyntaxSpans(1))).toBe('OUT_OF_RANGE');
  });

  it('tidies spans, and reports a faulty parser without failing', () => {
    const buffer = createBuffer({ text: 'good\nthrow\nbad' });
    const errors = [];
    buffer.hooks.error.tap('x', (error) => errors.push(error.code));
    buffer.hooks.parseSyntax.tap('x', (text) => {
      if (text === 'throw') throw new Error('no');
      const spans = [
        { from: 1, to: 99, style: 'b' },
        { from: 0, to: 2, style: 'a' },
      ];
      return { spans: text === 'good' ? spans : [{ from: -1 }] };
    });
    expect([0, 1, 2].map((line) => buffer.GetSyntaxSpans(line))).toEqual([
      [
        { from: 0, to: 2, style: 'a' },
        { from: 2, to: 4, style: 'b' },
      ],
      [],
      [],
    ]);
    expect(errors).toEqual(['PLUGIN', 'INVALID_ARGUMENT']);
  });
});
