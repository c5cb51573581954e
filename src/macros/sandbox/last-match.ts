// `RegExp.$1` and its relatives tell of the last match of any regex in the context. The fast path runs regexes
// of its own, which would change them, and QuickJS does not have them at all.

const OTHER_USE = /\binstanceof\s+RegExp\b|\bRegExp\s*(?:\(|\.(?:escape|prototype)\b)/g;

/** Whether the code may read one of these properties. A wrong yes costs only speed. */
export function readsLastMatch(code: string): boolean {
  return code.includes('RegExp') && /\bRegExp\b/.test(code.replace(OTHER_USE, ''));
}

/** Adds the properties to an engine that lacks them. Every regex gets slower. Self-contained: see `scriptOf`. */
export function addLastMatch(): void {
  if (Object.hasOwn(RegExp, '$1')) return;
  const { exec } = RegExp.prototype;
  let last = { groups: [''], index: 0, input: '' };
  RegExp.prototype.exec = function (text) {
    const match = exec.call(this, text);
    if (match) last = { groups: [...match], index: match.index, input: match.input };
    return match;
  };
  const define = (names: string, get: () => string | undefined): void => {
    for (const name of names.split(' '))
      Object.defineProperty(RegExp, name, { get: () => get() ?? '', configurable: true });
  };
  for (let group = 1; group <= 9; group++) define(`$${group}`, () => last.groups[group]);
  define('$_ input', () => last.input);
  define('$& lastMatch', () => last.groups[0]);
  define('$+ lastParen', () => last.groups.slice(1).at(-1));
  define('$` leftContext', () => last.input.slice(0, last.index));
  define("$' rightContext", () => last.input.slice(last.index + last.groups[0].length));
}
