// JavaScript reads much of sed's and ripgrep's regex syntax as something else, with no error: `\h` is "h",
// and `[[:space:]]` is one of six characters and then "]". Each such form is translated or refused.

const BLANK = String.raw`\t \xa0\u1680\u2000-\u200a\u202f\u205f\u3000`;

/** As in a UTF-8 locale. Each is the inside of a character class. */
const POSIX_CLASSES: Record<string, string> = {
  alnum: String.raw`\p{Alphabetic}\p{Nd}`,
  alpha: String.raw`\p{Alphabetic}`,
  ascii: String.raw`\x00-\x7f`,
  blank: BLANK,
  cntrl: String.raw`\p{Cc}`,
  digit: String.raw`\d`,
  graph: String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}`,
  lower: String.raw`\p{Lowercase}`,
  print: String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}`,
  punct: String.raw`\p{P}\p{S}`,
  space: String.raw`\s`,
  upper: String.raw`\p{Uppercase}`,
  word: String.raw`\p{Alphabetic}\p{M}\p{Nd}_`,
  xdigit: '0-9A-Fa-f',
};

const ESCAPE = String.raw`\\(?:[pPu]\{[^}]*\}|x[\dA-Fa-f]{2}|u[\dA-Fa-f]{4}|c[A-Za-z]|k(?=<)<|[^])`;
const NAMED_CLASS = String.raw`\[:\^?\w+:\]|\[=[^\]]=\]|\[\.[^\]]\.\]`;
/** In POSIX a `]` that comes first is a member. JavaScript's `[^]` is told apart by what follows it. */
const FIRST_BRACKET = String.raw`(?:\]|\^\](?![*+?{]))(?=(?:\\[^]|${NAMED_CLASS}|[^[\]\\])*\]|\[\])`;
const CLASS = String.raw`\[(?:${FIRST_BRACKET})?(?:\\[^]|${NAMED_CLASS}|[^\]\\])*\]`;
const TOKEN = new RegExp(String.raw`${ESCAPE}|${CLASS}|\{\d+,?\d*\}|[{}\]]`, 'g');
const MEMBER = new RegExp(`${ESCAPE}|${NAMED_CLASS}|\\]`, 'g');

const UNKNOWN_LETTER = /^\\(?![bBdDfnrsStvwW])[A-Za-z]$/;

const WAYS_OUT: readonly (readonly [letters: string, advice: string])[] = [
  ['A', 'Use ^ for the start of a line, or (?<![\\s\\S]) for the start of the text.'],
  ['zZ', 'Use $ for the end of a line, or (?![\\s\\S]) for the end of the text.'],
  ['<>', 'Use \\b or --word for the edge of a word. For the character itself, leave out the backslash.'],
  ['K', 'Put what comes before it in (?<=...).'],
  ['R', 'Use \\n, which matches each kind of line break.'],
  ['QE', 'Escape each special character, or leave out --regex.'],
  ['pP', 'Write a property with braces, as in \\p{L}.'],
  ['xu', 'Write a character as \\x41, \\u0041 or \\u{41}.'],
];

function unknownEscape(escape: string): Error {
  const advice = WAYS_OUT.find(([letters]) => letters.includes(escape[1]))?.[1];
  const usual = 'For the letter itself, leave out the backslash. For a backslash, write \\\\.';
  return new Error(`The regex has ${escape}, which JavaScript does not know. ${advice ?? usual}`);
}

function posixClass(written: string): string {
  const name = written.slice(2, -2);
  if (written[1] === ':' && Object.hasOwn(POSIX_CLASSES, name)) return POSIX_CLASSES[name];
  throw new Error(`The regex has ${written}, but the classes are ${Object.keys(POSIX_CLASSES).join(', ')}.`);
}

/** Unicode mode refuses a backslash before a character that needs none, such as `\#`. */
function strictEscape(escape: string): string {
  return /^\\[^\w^$\\.*+?()[\]{}|/]$|^\\_$/.test(escape)
    ? `\\u${escape.charCodeAt(1).toString(16).padStart(4, '0')}`
    : escape;
}

function translateClass(token: string, isStrict: boolean): string {
  if (/^\[:\w+:\]$/.test(token) && Object.hasOwn(POSIX_CLASSES, token.slice(2, -2)))
    throw new Error(`The regex has ${token}, but a named class goes inside brackets: [${token}].`);
  const members = token.slice(1, -1).replace(MEMBER, (member) => {
    if (member === ']') return '\\]';
    if (member.startsWith('[')) return posixClass(member);
    if (member === '\\h') return BLANK;
    if (UNKNOWN_LETTER.test(member)) throw unknownEscape(member);
    return isStrict ? strictEscape(member) : member;
  });
  return `[${members}]`;
}

function translate(source: string, isStrict: boolean): string {
  return source.replace(TOKEN, (token) => {
    if (token.startsWith('[')) return translateClass(token, isStrict);
    if (token === '\\h' || token === '\\H') return `[${token === '\\H' ? '^' : ''}${BLANK}]`;
    if (UNKNOWN_LETTER.test(token) || token === '\\<' || token === '\\>') throw unknownEscape(token);
    if (!isStrict) return token;
    return token.length === 1 ? `\\${token}` : strictEscape(token);
  });
}

/** Unicode mode takes an emoji for one character, but refuses harmless escapes such as `\-` that people write. */
export function compileRegex(written: string, flags: string): RegExp {
  const source = translate(written, false);
  try {
    return new RegExp(source, `${flags}u`);
  } catch {
    const needsUnicode = /\\[pPu]\{/.test(source.replaceAll('\\\\', ''));
    return needsUnicode ? new RegExp(translate(written, true), `${flags}u`) : new RegExp(source, flags);
  }
}
