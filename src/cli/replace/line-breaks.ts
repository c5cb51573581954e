// A buffer holds each CRLF of a file as "\n". So in such a file, a CRLF that the user gave means "\n".

const CR = String.raw`(?:\r|\\r|\\x0[dD]|\\u000[dD])`;
const LF = String.raw`(?:\n|\\n|\\x0[aA]|\\u000[aA])`;
const CR_BEFORE_LF = new RegExp(String.raw`(${CR}(?=${LF}))|\\[^]|\[(?:\\[^]|[^\]\\])*\]`, 'g');
const NEEDED_CR = new RegExp(`${CR}(?![?*])`);

export const textWithoutCrlf = (text: string): string => text.replaceAll('\r\n', '\n');

/** For a regex, or a replacement with `--escapes`. */
export function escapedWithoutCrlf(source: string, isRegex: boolean): string {
  const tokens = isRegex ? CR_BEFORE_LF : /((?:\r|\\r)(?=\n|\\n))|\\[^]/g;
  return source.replace(tokens, (token, cr?: string) => (cr === undefined ? token : ''));
}

export function looksForCr(pattern: string, isRegex: boolean): boolean {
  return isRegex ? NEEDED_CR.test(pattern.replace(/\\\\|\[\^[^\]]*\]/g, '')) : pattern.includes('\r');
}
