// Whether a place lies in a string or a comment, judged by the styles of its line.
import { firstIndex } from '../../kit/index.js';
import type { CommentTokens, SyntaxContext, SyntaxRules, SyntaxSpan } from './types.js';

export function commentTokensOf({ lineComments = [], blockComments = [] }: SyntaxRules): CommentTokens {
  return Object.freeze({
    lineComments: Object.freeze([...lineComments]),
    blockComments: Object.freeze(blockComments.map(([start, end]) => Object.freeze([start, end] as const))),
  });
}

export function contextOfCharacter(spans: readonly SyntaxSpan[], at: number): SyntaxContext | undefined {
  const span = spans[firstIndex(spans.length, (index) => spans[index].to > at)] as SyntaxSpan | undefined;
  if (!span || span.from > at) return undefined;
  return /^(string|comment)(?:\.|$)/.exec(span.style)?.[1] as SyntaxContext | undefined;
}

/** For parsers that cannot be asked about other text than the buffer's. It goes by the characters on both sides. */
export function contextBetween(
  spans: readonly SyntaxSpan[],
  text: string,
  at: number,
  { blockComments }: CommentTokens,
): SyntaxContext | undefined {
  const before = contextOfCharacter(spans, at - 1);
  if (at < text.length) return before === contextOfCharacter(spans, at) ? before : undefined;
  return before === 'comment' && !blockComments.some(([, end]) => text.endsWith(end)) ? before : undefined;
}
