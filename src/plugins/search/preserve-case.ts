const LETTER = /\p{Cased}/u;

/** `text` in the case of `model`: all lower, all upper, or else with its first letter as the model's is. */
export function inCaseOf(model: string, text: string): string {
  const lower = model.toLowerCase();
  const upper = model.toUpperCase();
  if (lower === upper) return text;
  if (model === lower) return text.toLowerCase();
  if (model === upper) return text.toUpperCase();
  const first = LETTER.exec(model)?.[0] ?? '';
  const capital = first !== first.toLowerCase();
  return text.replace(LETTER, (letter) => (capital ? letter.toUpperCase() : letter.toLowerCase()));
}
