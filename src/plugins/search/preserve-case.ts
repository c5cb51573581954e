// A regex with \p is slow to make, so it waits for its first use.
const letterRegex = (): RegExp => /\p{Cased}/u;
const wordRegex = (): RegExp => /[\p{L}\p{N}][\p{L}\p{M}\p{N}'’]*/gu;

/** Longer texts are no names or titles, and are not taken apart. */
const LONGEST_PHRASE = 1024;

function startsWithCapital(word: string): boolean {
  const first = letterRegex().exec(word)?.[0] ?? '';
  return first !== first.toLowerCase();
}

function withFirstLetter(text: string, capital: boolean): string {
  return text.replace(letterRegex(), (letter) => (capital ? letter.toUpperCase() : letter.toLowerCase()));
}

/**
 * `text` in the case of `model`: all lower, all upper, or else word by word if both have as many words.
 * Failing that, each word gets a capital if each of the model's has one, or only the first letter follows.
 */
export function inCaseOf(model: string, text: string): string {
  const lower = model.toLowerCase();
  const upper = model.toUpperCase();
  if (lower === upper) return text;
  if (model === lower) return text.toLowerCase();
  if (model === upper) return text.toUpperCase();
  const words = (model.length + text.length <= LONGEST_PHRASE && model.match(wordRegex())) || [];
  if (words.length > 1) {
    let at = 0;
    if (text.match(wordRegex())?.length === words.length)
      return text.replace(wordRegex(), (word) => likeWord(words[at++], word));
    if (words.every(startsWithCapital))
      return text.replace(wordRegex(), (word) => withFirstLetter(word, true));
  }
  return withFirstLetter(text, startsWithCapital(model));
}

/** In a phrase of mixed case, a lone capital such as "A" starts a word, and a word in lower case says little. */
function likeWord(model: string, word: string): string {
  if (!letterRegex().test(model)) return word;
  const isUpper = model.length > 1 && model === model.toUpperCase();
  return isUpper ? word.toUpperCase() : withFirstLetter(word, startsWithCapital(model));
}
