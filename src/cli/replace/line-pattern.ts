// sed matches in one line at a time, so `\s+$` leaves blank lines alone and `[^,]*` stops at the
// line's end. A buffer's search sees the whole text. This rewrites a regex to get sed's view.

/** An escape or a character class. */
const TOKEN = /\\[pP]\{[^}]*\}|\\(?:x0[aA]|u000[aA]|[^])|\[(?:\\[^]|[^\]\\])*\]|\n/g;

const LINE_BREAK = /^(?:\n|\\n|\\x0a|\\u000a)$/i;
const ANYTHING = /^\[(?:\^|\\s\\S|\\S\\s|\\w\\W|\\W\\w|\\d\\D|\\D\\d)\]$/;
const OPPOSITES: Record<string, string> = { '\\s': '\\S', '\\W': '\\w', '\\D': '\\d' };

function asksForLineBreak(token: string): boolean {
  if (LINE_BREAK.test(token) || ANYTHING.test(token)) return true;
  return /^\[(?!\^)/.test(token) && (token.slice(1).match(TOKEN) ?? []).some((part) => LINE_BREAK.test(part));
}

/** Whether a regex names a line break, or a class such as `[\s\S]` whose only use is to take one in. */
export function spansLines(source: string): boolean {
  return (source.match(TOKEN) ?? []).some(asksForLineBreak);
}

/** The same regex, but nothing in it matches a line break. */
export function withinLines({ source, flags }: RegExp): RegExp {
  const narrowed = source.replace(TOKEN, (token) => {
    if (token in OPPOSITES) return `[^${OPPOSITES[token]}\\n]`;
    if (token.startsWith('[^')) return `[^\\n${token.slice(2).replace(/^-/, '\\-')}`;
    const isClass = /^(\[|\\[pP]\{)/.test(token);
    return isClass && new RegExp(token, flags).test('\n') ? `(?:(?!\\n)${token})` : token;
  });
  return new RegExp(narrowed, flags);
}

/** The same regex, but no match starts after the final line break. */
export function beforeTheEnd({ source, flags }: RegExp): RegExp {
  return new RegExp(`(?!^(?![^]))(?:${source})`, flags);
}
