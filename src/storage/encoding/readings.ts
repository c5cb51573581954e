// Whether decoded bytes look like something that a person wrote.

const OTHER_ALPHABET = String.raw`[\p{sc=Cyrl}\p{sc=Grek}\p{sc=Hebr}\p{sc=Arab}\p{sc=Thai}]`;
const SYMBOL = String.raw`(?![\p{ASCII}\u00a0\u00ad’´–—…·\u3000-\u303f\u30fb\uff00-\uffef])[^\p{L}\p{M}]`;
const CASED = String.raw`[\p{Ll}\p{Lu}]`;
const ODDITIES = [
  // A control character, a byte that the code page lacks, or a character for private use.
  String.raw`[\u0080-\u009f\p{Cs}\p{Co}]`,
  // A symbol inside a word, or one that starts no word at the start of one.
  String.raw`(?<=${CASED})${SYMBOL}(?=${CASED})`,
  String.raw`[©®±¶¹³¾¼‚\u2500-\u259f](?=\p{Ll})`,
  // A capital after a small letter, unless both are ASCII.
  String.raw`(?<=\p{Ll})(?![A-Z])\p{Lu}|(?![a-z])\p{Ll}(?=[A-Z])`,
  // Two alphabets in one word. A letter after \ or % is an escape or a placeholder.
  String.raw`(?<=(?<![\\%])[A-Za-z])(?=\p{L})${OTHER_ALPHABET}|(?=\p{L})${OTHER_ALPHABET}(?=[A-Za-z])`,
  // A lone ideograph inside a Latin word.
  String.raw`(?<=[A-Za-z])\p{sc=Han}(?=[a-z])`,
  // Four accented Latin letters in a row.
  String.raw`[À-ÖØ-öø-ž]{4}`,
].join('|');

/** The letters beyond ASCII of French, German, Spanish, Portuguese, Italian and the Nordic languages. */
const WESTERN_ALPHABETS = ['àâçéèêëîïôœùûü', 'äöüßé', 'áéíñóúüºª', 'áàâãçéêíóôõúºª', 'àèéìòù', 'åäöæøé'];
const PUNCTUATION = /[\u00a0€£¥¢§©®™°±×÷µ²½«»‘’“”„–—…•·¿¡]/g;

// Compiling takes milliseconds, which a UTF-8 file should not pay.
let oddities: RegExp | undefined;

/** How many signs of a wrong code page the text has. */
export function countOddities(text: string): number {
  // Icelandic consonants without Icelandic vowels are Turkish letters in the wrong code page.
  const strays = /[áéíóúæø]/i.test(text) ? 0 : (text.match(/[ðþ]/gi)?.length ?? 0);
  return strays + (text.match((oddities ??= new RegExp(ODDITIES, 'gu')))?.length ?? 0);
}

/** What the characters beyond ASCII are, in text that was read as Windows-1252. */
export function westernKindOf(text: string): 'punctuation' | 'one language' | 'several languages' | 'other' {
  if (/\P{ASCII}{3}/u.test(text)) return 'other';
  const letters = [
    ...new Set(
      text
        .replace(PUNCTUATION, '')
        .toLowerCase()
        .match(/\P{ASCII}/gu),
    ),
  ];
  if (letters.length === 0) return 'punctuation';
  const fits = (alphabet: string): boolean => letters.every((letter) => alphabet.includes(letter));
  if (WESTERN_ALPHABETS.some(fits)) return 'one language';
  return fits(WESTERN_ALPHABETS.join('')) ? 'several languages' : 'other';
}

/** Whether most characters beyond ASCII are full-width Japanese syllables, and there are several. */
export function isKana(text: string): boolean {
  const kana = text.match(/[\u3041-\u30ff]/g)?.length ?? 0;
  return kana >= 5 && 2 * kana > countBeyondAscii(text);
}

/** Whether it has a Cyrillic or Greek word, and no small letters but ASCII ones. */
export function isInCapitals(text: string): boolean {
  return /[Α-ΩА-Я]{4}/.test(text) && !/(?![a-z])\p{Ll}/u.test(text);
}

export function countBeyondAscii(text: string): number {
  return text.replace(/\p{ASCII}+/gu, '').length;
}

/** Whether it has Cyrillic, Greek or such letters but never two in a row, so no word of them. */
export function hasOnlyLoneLetters(text: string): boolean {
  return new RegExp(OTHER_ALPHABET, 'u').test(text) && !/\P{ASCII}{2}/u.test(text);
}
