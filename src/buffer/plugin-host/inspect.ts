const SHOWN_LENGTH = 40;

/** The key that Node, Deno and Bun look for when they print an object. */
export const INSPECT: symbol = Symbol.for('nodejs.util.inspect.custom');

export interface Inspected {
  ClampOffset(offset: number): number;
  GetText(from: number, to: number): string;
  GetModificationPosition(): readonly number[];
}

/** One line about a buffer. It reads only the start of a lazy file, and calls no override. */
export function summaryOf(buffer: object, engine: Inspected): string {
  const name = buffer.constructor.name || 'TextBuffer';
  try {
    const end = engine.ClampOffset.call(buffer, SHOWN_LENGTH + 1);
    const start = engine.GetText.call(buffer, 0, end);
    const text = JSON.stringify(start.slice(0, SHOWN_LENGTH)) + (end > SHOWN_LENGTH ? '…' : '');
    const position = engine.GetModificationPosition.call(buffer).join(', ');
    return `${name} { text: ${text}, position: [${position}] }`;
  } catch {
    // A closed or damaged file must not make console.log throw.
    return `${name} { text: (unreadable) }`;
  }
}
