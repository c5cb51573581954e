// The built-in parser. Its state is the comment or string that is still open, if any.
import { check } from '../../buffer/index.js';
import type { ParsedLine, SyntaxRules, SyntaxSpan } from './types.js';

export type Parser = (text: string, state: unknown) => ParsedLine;

/** What follows the opening of a comment or a string. */
class Region {
  constructor(
    readonly style: string,
    private readonly closing: string,
    private readonly escape: string,
    private readonly multiline: boolean,
  ) {}

  /** Where it ends in a line, searching from `at`; -1 if it goes on in the next. */
  end(text: string, at: number): number {
    const { closing, escape } = this;
    for (; at < text.length; at++) {
      if (text.startsWith(closing, at)) return at + closing.length;
      if (escape !== '' && text.startsWith(escape, at)) at += escape.length;
    }
    return this.multiline || at > text.length ? -1 : text.length;
  }
}

interface Rule {
  readonly pattern: RegExp;
  readonly style: string;
  readonly opens?: Region;
}

const WORD_CHARACTER = String.raw`[\p{L}\p{M}\p{N}_$]`;
const NUMBER = String.raw`0[xX][\da-fA-F_]+|0[oO][0-7_]+|0[bB][01_]+|(?:\d[\d_]*(?:\.\d[\d_]*)?|(?<!\.)\.\d[\d_]*)(?:[eE][+-]?\d+)?`;
const KEYS = [
  'lineComments',
  'blockComments',
  'patterns',
  'strings',
  'multilineStrings',
  'escape',
  'numbers',
  'words',
  'matchCase',
  'characters',
] as const;

function literal(text: string): string {
  return text.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&');
}

function listOf<T>(list: readonly T[] | undefined, name: string): readonly T[] {
  return list === undefined || Array.isArray(list) ? (list ?? []) : check.fail(name, 'an array', list);
}

/** Some strings with text, the longest first, so that `"""` is tried before `"`. */
function marksOf(list: readonly string[] | undefined, name: string): string[] {
  return listOf(list, name)
    .map((mark) => markOf(mark, name))
    .sort((a, b) => b.length - a.length);
}

function markOf(mark: unknown, name: string): string {
  return typeof mark === 'string' && mark !== ''
    ? mark
    : check.fail(`Each of ${name}`, 'a non-empty string', mark);
}

function byStyle<T>(table: Readonly<Record<string, T>> | undefined, name: string): [string, T][] {
  return Object.entries(check.options(table, name)) as [string, T][];
}

function opening(mark: string, region: Region): Rule {
  return { pattern: new RegExp(literal(mark), 'g'), style: region.style, opens: region };
}

function commentRules({ blockComments, lineComments }: SyntaxRules): Rule[] {
  const blocks = listOf(blockComments, 'blockComments').map((pair) => {
    const [start, end] = listOf(pair, 'Each of blockComments');
    const region = new Region('comment', markOf(end, 'the ends of blockComments'), '', true);
    return opening(markOf(start, 'the starts of blockComments'), region);
  });
  const lines = marksOf(lineComments, 'lineComments').map((mark) => ({
    pattern: new RegExp(`${literal(mark)}[^]*`, 'g'),
    style: 'comment',
  }));
  return [...blocks, ...lines];
}

function stringRules({ strings, multilineStrings, escape = '\\' }: SyntaxRules): Rule[] {
  check.string(escape, 'escape');
  const multiline = marksOf(multilineStrings, 'multilineStrings');
  return marksOf([...multiline, ...marksOf(strings, 'strings')], 'strings').map((quote) =>
    opening(quote, new Region('string', quote, escape, multiline.includes(quote))),
  );
}

function compile(rules: SyntaxRules): Rule[] {
  const { patterns, numbers = false, words, matchCase = true, characters } = rules;
  const wordFlags = check.boolean(matchCase, 'matchCase') ? 'gu' : 'giu';
  const number = { pattern: new RegExp(`(?<!${WORD_CHARACTER})(?:${NUMBER})`, 'gu'), style: 'number' };
  return [
    ...commentRules(rules),
    ...byStyle(patterns, 'patterns').map(([style, pattern]) => {
      if (!(pattern instanceof RegExp)) check.fail(`patterns.${style}`, 'a RegExp', pattern);
      return { pattern: new RegExp(pattern.source, pattern.flags.replace(/[gy]/g, '') + 'g'), style };
    }),
    ...stringRules(rules),
    ...(check.boolean(numbers, 'numbers') ? [number] : []),
    ...byStyle(words, 'words').map(([style, list]) => {
      const any = marksOf(list, `words.${style}`).map(literal).join('|') || '[]';
      return {
        pattern: new RegExp(`(?<!${WORD_CHARACTER})(?:${any})(?!${WORD_CHARACTER})`, wordFlags),
        style,
      };
    }),
    ...byStyle(characters, 'characters').map(([style, set]) => {
      const any = literal(check.string(set, `characters.${style}`)).replaceAll('-', '\\-');
      return { pattern: new RegExp(`[${any}]`, 'gu'), style };
    }),
  ];
}

/** The next match that holds any text. */
function nextMatch(pattern: RegExp, text: string, from: number): RegExpExecArray | null {
  for (pattern.lastIndex = from; ;) {
    const match = pattern.exec(text);
    if (!match || match[0] !== '') return match;
    pattern.lastIndex += (text.codePointAt(match.index) ?? 0) > 0xffff ? 2 : 1;
  }
}

export function parserOf(syntax: SyntaxRules): Parser {
  const rules = compile(check.options(syntax, 'The syntax rules', KEYS));
  return (text, state) => {
    const spans: SyntaxSpan[] = [];
    // Each rule's next match is kept until it is passed, so a line is searched about once a rule.
    const matches = new Array<RegExpExecArray | null | undefined>(rules.length);
    let open = state instanceof Region ? state : undefined;
    let style = open?.style;
    for (let from = 0, to = 0; ;) {
      if (open) to = open.end(text, to);
      if (style !== undefined) spans.push({ from, to: to < 0 ? text.length : to, style });
      if (to < 0) return { spans, state: open };
      let first: [Rule, RegExpExecArray] | undefined;
      for (const [index, rule] of rules.entries()) {
        let match = matches[index];
        if (match === undefined || (match && match.index < to)) {
          match = matches[index] = nextMatch(rule.pattern, text, to);
        }
        if (match && (!first || match.index < first[1].index)) first = [rule, match];
      }
      if (!first) return { spans };
      ({ style, opens: open } = first[0]);
      from = first[1].index;
      to = from + first[1][0].length;
    }
  };
}
