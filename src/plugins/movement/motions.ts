// Where each movement leads. A `Move...` command and its `ExtendSelection...` twin share one.
import { SelectionSet } from '../../buffer/index.js';
import type { BufferWith, PluginContext, Position } from '../../buffer/index.js';
import { WordScanner } from '../../kit/index.js';
import type { display } from '../display/index.js';
import type { selections } from '../selections/index.js';
import type { words } from '../words/index.js';
import { matchingBracket } from './brackets.js';

export interface MovementState {
  cursorWrap: boolean;
  pageSize: number;
}

export type Context = PluginContext<MovementState>;
export type Host = BufferWith<[typeof display, typeof words, typeof selections]>;

export interface Motion {
  /** The end of a selection that this goes to as its first step. */
  readonly edge?: 'start' | 'end';
  /** With `cursorWrap`, it instead goes on from that end, or ignores the selection. */
  readonly whenWrapping?: 'goOn' | 'ignore';
  readonly vertical?: boolean;
  /** Where `count` steps, 1 or more, lead from a position. A vertical motion also gives the column that it aimed for. */
  target(context: Context, buffer: Host, from: Position, count: number): [...Position, goal?: number];
}

const BLANK_WINDOW = 256;

export const left: Motion = {
  edge: 'start',
  target(context, buffer, [line, character], count) {
    const { cursorWrap } = context.state;
    const beyond = Math.max(0, character - buffer.GetLineLength(line));
    if (!cursorWrap && count <= beyond) return [line, character - count];
    count -= cursorWrap ? Math.min(beyond, 1) : beyond;
    const limit = cursorWrap ? 0 : buffer.GetOffset(line, 0);
    let offset = buffer.GetOffset(line, character);
    for (; count > 0 && offset > limit; count--) {
      context.budget?.spend(0);
      offset = buffer.GetPreviousCharacterOffset(offset);
    }
    return buffer.GetPosition(offset);
  },
};

export const right: Motion = {
  edge: 'end',
  target(context, buffer, from, count) {
    const { cursorWrap } = context.state;
    const [line, character] = from;
    const start = buffer.GetOffset(line, character);
    const limit = cursorWrap ? Infinity : start - character + buffer.GetLineLength(line);
    let offset = start;
    for (; count > 0 && offset < limit; count--) {
      context.budget?.spend(0);
      const next = buffer.GetNextCharacterOffset(offset);
      if (next === offset) break;
      offset = next;
    }
    if (!cursorWrap) return [line, character + offset - start + count];
    return offset === start ? from : buffer.GetPosition(offset);
  },
};

function byLines(linesPerStep: (state: Readonly<MovementState>) => number): Motion['target'] {
  return (context, buffer, from, count) => {
    const wanted = Math.max(0, from[0] + count * linesPerStep(context.state));
    const line = buffer.HasLine(wanted) ? wanted : buffer.GetLastLineIndex();
    if (line === from[0]) return from;
    const column =
      SelectionSet.focused(buffer).goalColumn ?? buffer.GetCharacterDisplayPosition(from[0], from[1]);
    const character = buffer.GetCharacterPositionInText(line, column);
    const limit = context.state.cursorWrap ? buffer.GetLineLength(line) : Infinity;
    return [line, Math.min(character, limit), column];
  };
}

export const up: Motion = { edge: 'start', whenWrapping: 'goOn', vertical: true, target: byLines(() => -1) };
export const down: Motion = { edge: 'end', whenWrapping: 'goOn', vertical: true, target: byLines(() => 1) };
export const pageUp: Motion = { vertical: true, target: byLines(({ pageSize }) => -pageSize) };
export const pageDown: Motion = { vertical: true, target: byLines(({ pageSize }) => pageSize) };

export const home: Motion = {
  edge: 'start',
  whenWrapping: 'ignore',
  target(context, buffer, [line, character]) {
    const start = buffer.GetOffset(line, 0);
    const end = start + buffer.GetLineLength(line);
    let offset = start;
    while (offset < end) {
      context.budget?.spend(0);
      const window = buffer.GetText(offset, Math.min(end, offset + BLANK_WINDOW));
      const rest = window.trimStart().length;
      offset += window.length - rest;
      if (rest > 0) break;
    }
    return [line, character === offset - start ? 0 : offset - start];
  },
};

export const endOfLine: Motion = {
  edge: 'end',
  whenWrapping: 'ignore',
  target: (_context, buffer, [line]) => [line, buffer.GetLineLength(line)],
};

export const topOfBuffer: Motion = { target: () => [0, 0] };
export const endOfBuffer: Motion = { target: (_context, buffer) => buffer.GetPosition(buffer.GetLength()) };

function byWords(step: (scanner: WordScanner, offset: number) => number | undefined): Motion {
  return {
    target(context, buffer, from, count) {
      const scanner = new WordScanner(buffer, buffer.GetWordDelimiters(), context.budget);
      const start = buffer.GetOffset(from[0], from[1]);
      let offset = start;
      for (; count > 0; count--) {
        const next = step(scanner, offset);
        if (next === undefined) break;
        offset = next;
      }
      return offset === start ? from : buffer.GetPosition(offset);
    },
  };
}

export const nextWord: Motion = byWords((scanner, offset) => scanner.nextStart(offset));
export const previousWord: Motion = byWords((scanner, offset) => scanner.previousStart(offset));
export const endOfWord: Motion = byWords((scanner, offset) => scanner.nextEnd(offset));

export const beginningOfWord: Motion = {
  target(context, buffer, from) {
    const scanner = new WordScanner(buffer, buffer.GetWordDelimiters(), context.budget);
    const start = scanner.previousStart(buffer.GetOffset(from[0], from[1]) + 1, buffer.GetOffset(from[0], 0));
    return start === undefined ? from : buffer.GetPosition(start);
  },
};

export const otherBracket: Motion = {
  target(context, buffer, from) {
    if (from[1] > buffer.GetLineLength(from[0])) return from;
    const partner = matchingBracket(buffer, buffer.GetOffset(from[0], from[1]), context.budget);
    return partner === undefined ? from : buffer.GetPosition(partner);
  },
};
