// Text in an undo file, with all that it takes to get its bytes back.
import { expect, isObject } from '../../buffer/history/stored/index.js';
import type { Snapshot } from '../../buffer/index.js';
import { ExactBuilder } from '../encoding/exact.js';
import type { ExactText, Exception } from '../encoding/exact.js';
import type { LineEnding } from '../encoding/format.js';
import { isException } from '../journal/records.js';
import { addPiece, MemoryChunk, plainText } from '../store/chunk.js';
import { snapshotOf } from '../store/spill.js';

const PART_SIZE = 32 * 1024;

type Part = string | ExactText;

/** How the line breaks of stored text are to be read. */
export interface Endings {
  /** The ending of a break that has no exception. */
  readonly stored: LineEnding;
  /** Whether a later save gave every line that ending. */
  readonly isUniform: boolean;
  /** The usual ending of the buffer that gets the text. */
  readonly wanted: LineEnding;
}

export function* partsOf(text: Snapshot): Generator<Part> {
  const partOf = ({ text, exceptions }: ExactText): Part =>
    exceptions.length > 0 ? { text, exceptions } : text;
  let builder = new ExactBuilder();
  for (const piece of text.Pieces()) {
    if (addPiece(builder, piece).text.length < PART_SIZE) continue;
    yield partOf(builder);
    builder = new ExactBuilder();
  }
  if (builder.text !== '') yield partOf(builder);
}

export function encodeText(text: Snapshot): string | Part[] {
  const parts = [...partsOf(text)];
  return parts.every((part) => typeof part === 'string') ? parts.join('') : parts;
}

function checkPart(part: unknown): ExactText[] {
  if (typeof part === 'string') return cut(part).map(plainText);
  expect(
    isObject(part) && typeof part.text === 'string' && Array.isArray(part.exceptions),
    'a text is wrong',
  );
  const { text, exceptions } = part as unknown as ExactText;
  let end = 0;
  for (const each of exceptions) {
    expect(isException(each) && each[0] >= end, 'the bytes of a text are wrong');
    end = each[0] + (each.length === 2 ? 1 : each[1]);
    expect(each.length === 2 ? text[each[0]] === '\n' : end <= text.length, 'the bytes of a text are wrong');
  }
  return text === '' ? [] : [{ text, exceptions }];
}

/** A chunk is read whole for each look at it, so none may be long. No surrogate pair is parted. */
function cut(text: string): string[] {
  const parts: string[] = [];
  for (let from = 0, to; from < text.length; from = to) {
    to = from + PART_SIZE;
    if ((text.codePointAt(to - 1) ?? 0) > 0xffff) to++;
    parts.push(text.slice(from, to));
  }
  return parts;
}

function converted({ text, exceptions }: ExactText, { stored, isUniform, wanted }: Endings): ExactText {
  const result: Exception[] = exceptions.filter((each) => each.length === 4);
  const unusual = new Map(
    exceptions.filter((each) => each.length === 2 && !isUniform) as [number, LineEnding][],
  );
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) {
    const ending = unusual.get(at) ?? stored;
    if (ending !== wanted) result.push([at, ending]);
  }
  return { text, exceptions: result.sort((one, other) => one[0] - other[0]) };
}

export function decodeParts(parts: readonly unknown[], endings: Endings): Snapshot {
  const isAsStored = endings.stored === endings.wanted && !endings.isUniform;
  const texts = parts.flatMap(checkPart).map((text) => (isAsStored ? text : converted(text, endings)));
  return snapshotOf(texts.map((text) => new MemoryChunk(text)));
}

export function decodeText(stored: unknown, endings: Endings): string | Snapshot {
  if (typeof stored === 'string' && (endings.stored === endings.wanted || !stored.includes('\n')))
    return stored;
  return decodeParts(Array.isArray(stored) ? stored : [stored], endings);
}
