/** Finds the first match in a line from an index on: `null` if there is none, and nothing if it is unsure. */
export type LineMatcher = (
  text: string,
  from: number,
) => { index: number; 0: string; slice(from: 1): (string | undefined)[] } | null | undefined;

/**
 * A matcher for a pattern that surely stays within a line, means there what it means to a search, and
 * cannot run for long. Nothing for any other. Self-contained: see `scriptOf`.
 */
export function matcherOf(
  source: string,
  syntax: 'literal' | 'regex' | 'RegExp',
  flags: string,
  wholeWord: boolean,
): LineMatcher | undefined {
  const MOST_STEPS = 1e8;
  /** An anchor, a bar or a bracket; or one printable character or set of them, perhaps repeated. */
  const PART =
    /\\[bB]|[$^|)]|\((?:\?:)?|(?:\\[dwS]|\\[!-/:-@[-^`{-~]|\[(?!\^)(?:\\[dw.\]\\-]|[ -Z^-~])+\]|[^\0-\x1f\x7f-\uffff\\[\]{}*+?])([*+?]|\{\d{1,2}(?:,\d{0,2})?\})?\??/y; // eslint-disable-line no-control-regex
  /** Searches treat these otherwise than a RegExp does, or by rules that depend on the version of Unicode. */
  const unusual = wholeWord || flags.includes('i') ? /[^\t -~]/ : /[\r\u2028\u2029\ud800-\udfff]/;
  const WORD_EDGE = '(?!(?<=\\w)\\w)';

  if (source === '' || source.includes('\n') || /[sv]/.test(flags)) return undefined;
  if (syntax === 'literal' && flags === '' && !wholeWord) {
    return (text, from) => {
      const index = text.indexOf(source, from);
      return index < 0 ? null : { index, 0: source, slice: () => [] };
    };
  }
  if (syntax === 'literal') source = source.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&');
  let repeats = 0;
  let choices = 1;
  while (PART.lastIndex < source.length) {
    const part = PART.exec(source);
    if (!part) return undefined;
    if (part[0] === '|' || part[1] === '?') choices *= 2;
    else if (part[1] !== undefined) repeats++;
  }
  const longest = (MOST_STEPS / choices / source.length) ** (1 / (repeats + 1));
  let regex: RegExp;
  try {
    new RegExp(source, syntax === 'RegExp' && !wholeWord ? flags : 'u');
    regex = new RegExp(wholeWord ? `${WORD_EDGE}(?:${source})${WORD_EDGE}` : source, `${flags}g`);
  } catch {
    return undefined;
  }
  return (text, from) => {
    if (text.length > longest || unusual.test(text)) return undefined;
    regex.lastIndex = from;
    const match = regex.exec(text);
    return match?.[0] === '' ? undefined : match;
  };
}
