import { check, createBuffer, VipbufError } from '../index.js';
import type {
  BufferOptions,
  Combined,
  CursorSelection,
  Plugin,
  Position,
  StandardBuffer,
  TextBuffer,
} from '../index.js';

const POSITION = '|';
const ANCHOR = '«';
const HEAD = '»';
const PAST_END = '·';
/** A sign and the backslashes before it. Each pair is one backslash of text. One left over escapes the sign. */
const SIGN = /(\\*)([|«»·])/g;

type Mark = [position: Position, sign: string];

function compare(a: readonly number[], b: readonly number[]): number {
  return a[0] - b[0] || a[1] - b[1];
}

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

/** What the `cursors` plugin gives, which a bare buffer lacks. */
type ManyCursors = Partial<
  Pick<StandardBuffer, 'GetSelections' | 'HasSecondarySelections' | 'SetSelections'>
>;

export function applyDrawing<Buffer extends TextBuffer & ManyCursors>(
  drawing: string,
  create: (text: string) => Buffer,
): Buffer {
  const { text, marks } = parse(check.string(drawing, 'The drawing'));
  const [positions, anchors, heads] = [POSITION, ANCHOR, HEAD].map((wanted) =>
    marks.filter(([, sign]) => sign === wanted).map(([position]) => position),
  );
  if (anchors.length !== heads.length) {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      'Each « in a drawing needs a ». Put a backslash before one that is text.',
    );
  }
  const buffer = create(text);
  const selections = anchors.map((anchor, at): CursorSelection => [...anchor, ...heads[at]]);
  if (positions.length <= 1 && selections.length <= 1) {
    if (positions.length > 0) buffer.SetModificationPosition(...positions[0]);
    if (selections.length > 0) buffer.SetSelectionBoundaries(...selections[0]);
  } else if (buffer.SetSelections) {
    const lone = positions.filter((position) => !heads.some((head) => compare(head, position) === 0));
    buffer.SetSelections([...selections, ...lone].sort(compare));
  } else {
    throw new VipbufError('INVALID_ARGUMENT', 'Many cursors need the "cursors" plugin. Write \\| for a bar.');
  }
  return buffer;
}

/**
 * Makes a standard buffer from a drawing, such as `'one «two»|'`.
 *
 * - `|` is the cursor. Draw several for multiple cursors.
 * - `«` is a selection's anchor, and `»` is its head.
 * - `·` is one column past the end of the line.
 *
 * Put a backslash before a sign to make it plain text.
 */
export function bufferFrom<const Plugins extends readonly Plugin[] = []>(
  drawing: string,
  options?: BufferOptions<Plugins>,
): StandardBuffer & Combined<Plugins, 'api'> {
  return applyDrawing(drawing, (text) => createBuffer({ ...options, text } as BufferOptions<Plugins>));
}

/** The signs to draw. Where several share a place, selection ends come first, then cursors, then starts. */
function marksOf(buffer: TextBuffer, many: readonly CursorSelection[] | undefined): Mark[] {
  const own = buffer.IsSelectionEmpty() ? [] : [[buffer.GetSelectionAnchor(), buffer.GetSelectionHead()]];
  const pairs = (many?.map((each) => [each.slice(0, 2), each.slice(2)]) ?? own) as [Position, Position][];
  const positions = many ? pairs.map(([, head]) => head) : [buffer.GetModificationPosition()];
  const ranges = pairs
    .filter(([anchor, head]) => compare(anchor, head) !== 0)
    .map(([anchor, head]) =>
      (
        [
          [anchor, ANCHOR],
          [head, HEAD],
        ] as Mark[]
      ).sort(([a], [b]) => compare(a, b)),
    );
  return [
    ...ranges.map(([, end]) => end),
    ...positions.map((position): Mark => [position, POSITION]),
    ...ranges.map(([start]) => start),
  ];
}

function escape(text: string, beforeSign: boolean): string {
  const escaped = text.replace(SIGN, '$1$1\\$2');
  return beforeSign ? escaped.replace(/\\+$/, '$&$&') : escaped;
}

/**
 * Draws a buffer's text, cursors and selections with the signs that `bufferFrom` reads. A cursor at the edge
 * of a selection is drawn outside it, as in `'«two»|'`.
 */
export function render(buffer: TextBuffer): string {
  const cursors = buffer as ManyCursors;
  return renderWith(buffer, cursors.HasSecondarySelections?.() ? cursors.GetSelections?.() : undefined);
}

/** Draws the given cursors, or else the buffer's own position and selection alone. */
export function renderWith(buffer: TextBuffer, many?: readonly CursorSelection[]): string {
  const marks = marksOf(buffer, many).sort(([a], [b]) => a[1] - b[1]);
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
