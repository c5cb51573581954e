export const NEWLINE = 10;

export function isHighSurrogate(code: number): boolean {
  return code >= 0xd800 && code <= 0xdbff;
}

export function isLowSurrogate(code: number): boolean {
  return code >= 0xdc00 && code <= 0xdfff;
}

export function countBreaks(text: string): number {
  // A keystroke is one unit, and a call to indexOf costs more than the rest of its edit.
  if (text.length <= 1) return text === '\n' ? 1 : 0;
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** `index`, or the one before it if it falls inside a surrogate pair. */
export function pairStart(text: string, index: number): number {
  const inside = isLowSurrogate(text.charCodeAt(index)) && isHighSurrogate(text.charCodeAt(index - 1));
  return inside ? index - 1 : index;
}

const SHORTEST_SHARED_SLICE = 13;

/** A copy of a slice. V8 keeps the whole of a string alive for as long as any longer slice of it. */
export function detach(text: string): string {
  // Joining gives one flat string. A slice of a fresh copy would cost 32 bytes more.
  return text.length < SHORTEST_SHARED_SLICE ? text : [text[0], text.slice(1)].join('');
}
