// Presses the same keys in vipbuf and in @codemirror/commands, on seeded random text and cursors.
import { EditorSelection, EditorState, findClusterBreak, CharCategory } from '@codemirror/state';
import fc from 'fast-check';
import { expect } from 'vitest';
import { createBuffer } from 'vipbuf';

const CODE = [
  'const',
  'x',
  'getUser',
  'snake_case',
  '42',
  ' ',
  ' ',
  '  ',
  '\t',
  ' += ',
  '(',
  ');',
  '.',
  '{',
  '}',
  '"',
  '//',
];
const PROSE = [
  'The',
  'naïve',
  'e\u0301te\u0301',
  'кот',
  '𐐀𐐨',
  "it's",
  ' ',
  ' ',
  ' ',
  ', ',
  '. ',
  '—',
  '…',
  '👍🏽',
  '\u00a0',
];

const textOf = (pieces) =>
  fc
    .array(
      fc.tuple(
        fc.constantFrom('', '', '  ', '    ', '      '),
        fc.array(fc.constantFrom(...pieces), { maxLength: 6 }),
      ),
      { minLength: 1, maxLength: 8 },
    )
    .map((lines) => lines.map(([indentation, words]) => indentation + words.join('')).join('\n'));

export const codeAndProse = fc.oneof(textOf(CODE), textOf(PROSE));

/** The offsets between characters as a reader sees them. Line starts come three times, as most faults are there. */
function stopsIn(text) {
  const stops = [...new Intl.Segmenter().segment(text)].map(({ index }) => index).concat(text.length);
  const starts = stops.filter((at) => at === 0 || text[at - 1] === '\n');
  return [...stops, ...starts, ...starts];
}

/**
 * What CodeMirror's commands need of a view, for left-to-right text. A real view needs a page, and
 * measures it only for bidirectional text and folds.
 */
function headlessView(state) {
  const view = {
    state,
    dispatch: (change) => void (view.state = (change.state ? change : view.state.update(change)).state),
    textDirectionAt: () => 0,
    moveByGroup({ head }, forward) {
      const text = view.state.doc.toString();
      const categorize = view.state.charCategorizer(head);
      for (let group = CharCategory.Space; head !== (forward ? text.length : 0);) {
        const next = findClusterBreak(text, head, forward);
        const category = categorize(forward ? text.slice(head, next) : text.slice(next, head));
        if (group !== CharCategory.Space && category !== group) break;
        [group, head] = [category, next];
      }
      return EditorSelection.cursor(head);
    },
  };
  return view;
}

/** In vipbuf, a bare cursor that touches a selection counts as one with it. */
function dropTouchingCursors(view) {
  const { ranges, main } = view.state.selection;
  const kept = ranges.filter(
    ({ empty, head }) =>
      !empty || !ranges.some(({ from, to }) => from < to && (from === head || to === head)),
  );
  view.dispatch({ selection: EditorSelection.create(kept, Math.max(0, kept.indexOf(main))) });
}

export interface Comparison {
  /** For each of vipbuf's keys, CodeMirror's command. */
  readonly keys: Record<string, (view) => unknown>;
  /** CodeMirror's extensions, and the options and set-up of the buffer. */
  readonly extensions?: unknown[];
  readonly options?: object;
  readonly prepare?: (buffer) => void;
  /** An arbitrary of texts; by default code and prose. */
  readonly texts?: fc.Arbitrary<string>;
  /** Whether a key in this state of CodeMirror is a difference that the manual lists. It is then not pressed. */
  readonly differs?: (key: string, state: EditorState) => boolean;
  /** Whether it is one in which only the cursors differ. The texts are compared, and the cursors set alike. */
  readonly cursorsDiffer?: (key: string, state: EditorState) => boolean;
}

/** Checks that both editors have the same text and cursors after each key, with one cursor and with several. */
export function expectSameKeys(comparison: Comparison): void {
  const {
    keys,
    extensions = [],
    options,
    prepare,
    texts = codeAndProse,
    differs,
    cursorsDiffer,
  } = comparison;
  const cursor = fc.tuple(fc.nat(), fc.option(fc.nat(), { freq: 2 }));
  const cursors = fc.oneof(fc.tuple(cursor), fc.array(cursor, { minLength: 2, maxLength: 4 }));
  const presses = fc.array(fc.constantFrom(...Object.keys(keys)), { minLength: 1, maxLength: 6 });
  const compared = new Set();
  const property = fc.property(texts, cursors, presses, (text, picks, pressed) => {
    const stops = stopsIn(text);
    const ranges = picks.map((ends) => {
      const [anchor, head] = ends.map((pick) => stops[(pick ?? ends[0]) % stops.length]);
      return EditorSelection.range(anchor, head);
    });
    const view = headlessView(
      EditorState.create({
        doc: text,
        selection: EditorSelection.create(ranges),
        extensions: [EditorState.allowMultipleSelections.of(true), ...extensions],
      }),
    );
    const buffer = createBuffer({ text, cursorWrap: true, ...options });
    prepare?.(buffer);
    const theirs = () => view.state.selection.ranges.map(({ anchor, head }) => [anchor, head]);
    const ours = () =>
      buffer.GetSelections().map(([a, b, c, d]) => [buffer.GetOffset(a, b), buffer.GetOffset(c, d)]);
    const copyCursors = () =>
      buffer.SetSelections(
        theirs().map((ends) => ends.flatMap((offset) => buffer.GetPosition(offset))),
        view.state.selection.mainIndex,
      );
    dropTouchingCursors(view);
    copyCursors();
    for (const key of pressed) {
      const before = view.state;
      if (differs?.(key, before)) continue;
      const where = `${key} on ${JSON.stringify(before.doc.toString())} at ${JSON.stringify(theirs())}`;
      keys[key](view);
      dropTouchingCursors(view);
      buffer.HandleKey(key);
      expect(buffer.GetText(), where).toBe(view.state.doc.toString());
      if (cursorsDiffer?.(key, before)) copyCursors();
      else expect(ours(), where).toEqual(theirs());
      compared.add(`${key} ${before.selection.ranges.length > 1}`);
    }
  });
  fc.assert(property, { seed: 15, numRuns: Number(process.env.VIPBUF_KEY_RUNS ?? 150) });
  expect(compared.size, 'Each key is compared with one cursor and with several').toBe(
    2 * Object.keys(keys).length,
  );
}
