import type { BufferWith, PluginContext } from '../../buffer/index.js';
import { columnAfter, graphemeEnd } from '../../kit/index.js';
import type { display } from '../display/index.js';

type Host = BufferWith<[typeof display]>;

/** The most text that is read as one string. Further on, the display plugin measures in parts. */
const LONGEST_WALK = 2 ** 20;
/** That a grapheme ends somewhere depends on the next code point, which may be two units. */
const LOOKAHEAD = 2;

interface Landing {
  readonly line: number;
  readonly character: number;
  readonly column: number;
  readonly tabSize: number;
  readonly textVersion: number;
}

/**
 * Inserts the spaces up to the next level. It measures on from where the last ones ended, so Tab
 * at many cursors of one line measures that line once.
 */
export class TabStops {
  private last: Landing | undefined;

  insertSpaces(context: Pick<PluginContext, 'textVersion'>, buffer: Host, indentSize: number): void {
    const tabSize = buffer.GetTabSize();
    const [line, character] = buffer.GetModificationPosition();
    const { last } = this;
    const holds = last?.textVersion === context.textVersion && last.tabSize === tabSize && last.line === line;
    const column =
      (holds ? walk(buffer, last, character) : undefined) ??
      buffer.GetCharacterDisplayPosition(line, character);
    const count = indentSize - (column % indentSize);
    const versionBefore = context.textVersion;
    const atGrapheme = startsGrapheme(buffer, buffer.GetOffset(line, character));
    buffer.Insert(' '.repeat(count));
    // More than one edit means padding, or that a plugin has done something of its own.
    const plain =
      atGrapheme &&
      context.textVersion === versionBefore + 1 &&
      buffer.GetModificationPosition().join() === `${line},${character + count}`;
    // The last space is measured again, since a mark may now be attached to it.
    const landing = { line, character: character + count - 1, column: column + count - 1, tabSize };
    this.last = plain ? { ...landing, textVersion: context.textVersion } : undefined;
  }
}

function startsGrapheme(buffer: Host, offset: number): boolean {
  return offset === 0 || buffer.GetNextCharacterOffset(buffer.GetPreviousCharacterOffset(offset)) === offset;
}

function walk(buffer: Host, from: Landing, character: number): number | undefined {
  const wanted = character - from.character;
  const room = buffer.GetLineLength(from.line) - from.character;
  if (wanted < 0 || wanted > Math.min(room, LONGEST_WALK)) return undefined;
  const start = buffer.GetOffset(from.line, from.character);
  const text = buffer.GetText(start, start + Math.min(room, wanted + LOOKAHEAD));
  let { column } = from;
  for (let at = 0, end; at < wanted && (end = graphemeEnd(text, at)) <= wanted; at = end) {
    column = columnAfter(text, at, end, column, from.tabSize);
  }
  return column;
}
