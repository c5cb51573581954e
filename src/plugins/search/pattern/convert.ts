// From the kinds of pattern that users give to the source of a regex.

/** The source of a regex that matches exactly this text, under any flags. */
export function literalSource(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

/**
 * The source of a regex for a wildcard, which stays in one line. `?` is one character. `*` is as few
 * as will do, or at the pattern's end the rest of the line. A backslash makes `*`, `?` or itself plain.
 */
export function wildcardSource(wildcard: string): string {
  return wildcard.replace(/\\[*?\\]|\*+|[^]/g, (token: string, index: number) => {
    if (token[0] === '*') return index + token.length === wildcard.length ? '.*' : '.*?';
    return token === '?' ? '.' : literalSource(token.slice(-1));
  });
}

const STRICT_ESCAPE = String.raw`\\(?:[\\^$.*+?()[\]{}|/bBdDsSwWfnrtv\d]|c[a-zA-Z]|x\p{AHex}{2}|u\p{AHex}{4}|k(?=<))`;

/** Mends what only a regex without the `u` flag may hold: needless escapes and bare brackets. */
export function strictSource(source: string): string {
  const escape = String.raw`(${STRICT_ESCAPE})|\\([^])`;
  const inClass = new RegExp(
    String.raw`(?<=\\[dsw])-|-(?=\\[dsw])|${escape}`.replaceAll('dsw', 'dswDSW'),
    'gu',
  );
  const outside = new RegExp(String.raw`${escape}|\[(?:\\[^]|[^\\\]])*\]|\{\d+,?\d*\}|[{}\]]`, 'gu');
  const mend = (token: string, strict: string | undefined, plain: string = token): string =>
    strict ?? `\\u{${plain.codePointAt(0)?.toString(16)}}`;
  return source.replace(outside, (token: string, strict?: string, plain?: string) => {
    if (token[0] === '[') return token.replace(inClass, mend);
    return token[0] === '{' && token.length > 1 ? token : mend(token, strict, plain);
  });
}
