import { check, createBuffer, VipbufError } from '../index.js';
import type { BufferOptions, Combined, Plugin, Position, StandardBuffer, TextBuffer } from '../index.js';

const POSITION = '|';
const ANCHOR = '«';
const HEAD = '»';
const PAST_END = '·';
/** A sign with the backslashes before it. Two of those stand for one, and an odd one makes the sign text. */
const SIGN = /(\\*)([|«»·])/g;

type Mark = [position: Position, sign: string];

function parse(drawing: string): { text: string; marks: Mark[] } {
  const marks: Mark[] = [];
  const lines = drawing.split('\n').map((drawn, line) => {
    let dropped = 0;
    return drawn.replace(SIGN, (match, slashes: string, sign: string, index: number) => {
      const text = '\\'.repeat(slashes.length >> 1);
      const escaped = slashes.length % 2 === 1;
      if (!escaped && sign !== PAST_END) marks.push([[line, index - dropped + text.length], sign]);
      dropped += match.length - text.length - (escaped || sign === PAST_END ? 1 : 0);
      return escaped ? text + sign : text;
    });
  });
  return { text: lines.join('\n'), marks };
}

/**
 * Makes a standard buffer from text with the cursor drawn in it: `|` is the position, `«` the
 * selection's anchor and `»` its head, and each `·` is a step past the end of the line. A backslash
 * before any of the four makes it text.
 */
export function bufferFrom<const Plugins extends readonly Plugin[] = []>(
  drawing: string,
  options?: BufferOptions<Plugins>,
): StandardBuffer & Combined<Plugins, 'api'> {
  const { text, marks } = parse(check.string(drawing, 'The drawing'));
  const [positions, anchors, heads] = [POSITION, ANCHOR, HEAD].map((wanted) =>
    marks.filter(([, sign]) => sign === wanted).map(([position]) => position),
  );
  if (anchors.length !== heads.length || anchors.length > 1 || positions.length > 1) {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      'Draw one | and one pair of « and » at most. Write \\| for a bar.',
    );
  }
  const buffer = createBuffer({ ...options, text } as BufferOptions<Plugins>);
  if (positions.length > 0) buffer.SetModificationPosition(...positions[0]);
  if (anchors.length > 0) buffer.SetSelectionBoundaries(...anchors[0], ...heads[0]);
  return buffer;
}

function marksOf(buffer: TextBuffer): Mark[] {
  const marks: Mark[] = [[buffer.GetModificationPosition(), POSITION]];
  const boundaries = buffer.GetSelectionBoundaries();
  if (boundaries) {
    const ends: Mark[] = [
      [buffer.GetSelectionAnchor() as Position, ANCHOR],
      [buffer.GetSelectionHead() as Position, HEAD],
    ];
    if (ends[0][0][0] !== boundaries[0] || ends[0][0][1] !== boundaries[1]) ends.reverse();
    marks.push(ends[0]);
    marks.unshift(ends[1]);
  }
  return marks;
}

function escape(text: string, beforeSign: boolean): string {
  const escaped = text.replace(SIGN, '$1$1\\$2');
  return beforeSign ? escaped.replace(/\\+$/, '$&$&') : escaped;
}

/** The buffer's text with its position and selection drawn as `bufferFrom` reads them. `|` stands outside a selection. */
export function render(buffer: TextBuffer): string {
  const marks = marksOf(buffer).sort(([a], [b]) => a[1] - b[1]);
  const draw = (text: string, line: number): string => {
    let drawn = '';
    let done = 0;
    for (const [[, character], sign] of marks.filter(([position]) => position[0] === line)) {
      const steps = Math.max(0, character - Math.max(done, text.length));
      drawn += escape(text.slice(done, character), true) + PAST_END.repeat(steps) + sign;
      done = character;
    }
    return drawn + escape(text.slice(done), false);
  };
  return buffer.GetTextAsArray().map(draw).join('\n');
}
