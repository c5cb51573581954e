/**
 * The styles of `ChangeCase`. They turn `user name` into `USER NAME`, `user name`, `User Name`, `userName`,
 * `UserName`, `user_name` and `user-name`.
 */
export type CaseStyle = 'upper' | 'lower' | 'title' | 'camel' | 'pascal' | 'snake' | 'kebab';

export const CASE_STYLES: readonly CaseStyle[] = [
  'upper',
  'lower',
  'title',
  'camel',
  'pascal',
  'snake',
  'kebab',
];

function capitalised(word: string): string {
  const [first] = word;
  return first.toUpperCase() + word.toLowerCase().slice(first.toLowerCase().length);
}

/** The words of a name, in lower case: `parseHTMLText` and `parse_html_text` give the same. */
function wordsOf(name: string): string[] {
  return name
    .split(/[ _-]+|(?=\p{Lu})(?:(?<=[\p{Ll}\p{N}]\p{M}{0,4})|(?<=\p{Lu}\p{M}{0,4})(?=.\p{M}{0,4}\p{Ll}))/u)
    .map((word) => word.toLowerCase());
}

function joined(words: string[], style: CaseStyle): string {
  if (style === 'snake' || style === 'kebab') return words.join(style === 'snake' ? '_' : '-');
  return words.map((word, at) => (at === 0 && style === 'camel' ? word : capitalised(word))).join('');
}

/** A name is words with underscores, one hyphen or one space between them. All around the names stays. */
export function inCase(text: string, style: CaseStyle): string {
  if (style === 'upper' || style === 'lower')
    return style === 'upper' ? text.toUpperCase() : text.toLowerCase();
  if (style === 'title') return text.replace(/[\p{L}\p{N}][\p{L}\p{N}\p{M}'’]*/gu, capitalised);
  return text.replace(/[\p{L}\p{N}\p{M}]+(?:(?:_+|[ -])[\p{L}\p{N}\p{M}]+)*/gu, (name) =>
    joined(wordsOf(name), style),
  );
}
