import { splitsPair } from '../surrogates.js';

const BLOCK = 32 * 1024;

const folded = new Map<string, string>();

/** The one character that stands for all which a regex with the flags `iu` takes as this one. */
function foldCharacter(character: string): string {
  let result = folded.get(character);
  if (result === undefined) {
    const isSame = (other: string): boolean =>
      other.length === character.length && new RegExp(`^${character}$`, 'iu').test(other);
    result = [character.toUpperCase().toLowerCase(), character.toLowerCase()].find(isSame) ?? character;
    folded.set(character, result);
  }
  return result;
}

/** A text of the same length, in which characters that differ only by case are equal. */
export function foldCase(text: string): string {
  if (!/[\u0080-\uffff]/.test(text)) return text.toLowerCase();
  const blocks: string[] = [];
  // `replace` keeps all its matches at once, which for millions would fill the heap.
  for (let from = 0, to; from < text.length; from = to) {
    to = from + BLOCK + Number(splitsPair(text, from + BLOCK));
    blocks.push(text.slice(from, to).replace(/\p{Changes_When_Casemapped}/gu, foldCharacter));
  }
  return blocks.join('');
}
