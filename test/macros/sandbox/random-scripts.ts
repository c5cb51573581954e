// Random macros that mix calls which the fast path predicts with calls that it does not.
import fc from 'fast-check';

const PIECES = ['foo', 'Foo', 'ab', 'a', ' ', '  ', '12', 'x_y', '.', '\t', 'é', 'e\u0301', '😀', '語', '\r'];
const piece = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom(...PIECES.slice(0, 9)) },
  { weight: 1, arbitrary: fc.constantFrom(...PIECES) },
);
const lineText = fc.array(piece, { maxLength: 7 }).map((parts) => parts.join(''));
export const texts = fc.array(lineText, { minLength: 8, maxLength: 14 }).map((lines) => lines.join('\n'));

const rarely = (usual, ...odd) =>
  fc.oneof({ weight: 14, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...odd) });
const upTo = (most) => fc.constantFrom(...Array.from({ length: most + 1 }, (_, at) => String(at)));
const ODD = ['-1', '0.5', '-0', 'undefined', 'null', '"1"', '99'];
const here = fc.constant('buffer.GetModificationLine()');
const line = rarely(fc.oneof(upTo(9), here), ...ODD);
const character = rarely(fc.oneof(upTo(3), upTo(12)), ...ODD);
const count = rarely(fc.constantFrom('', '', '2', '3'), '0', ...ODD);
const text = rarely(
  fc.oneof(lineText, piece, fc.constantFrom('\n', 'a\nb', 'ab\n\n')).map((each) => JSON.stringify(each)),
  ...['"\\ud83d"', '"\\ude00"', '["a", "b"]', '["a", "b"].values()', '5'],
);
const PATTERNS =
  String.raw`"foo" "a" "ab" "o" "." "é" "a\nb" "😀" "" "f.o" "(a)(b)?" /\d+/ /^a/ /o$/ /(f)(x)?o+/i /\bab|12/
  /[a-f]\w/u /a*/ /\s/ /[^a]/ /(?<n>a)/ /(?=a)./ /a.?/s /\S{2}/g /x_y|\./y undefined undefined undefined`.split(
    /\s+/,
  );
const pattern = fc.constantFrom(...PATTERNS);
const options = fc.oneof(
  fc.constant('undefined'),
  fc.constantFrom(
    ...'regex:true matchCase:false wholeWord:true wrap:true backward:true from:[2,1] wildcard:true regex:1 regex:true,wholeWord:true'
      .split(' ')
      .map((each) => `{ ${each} }`),
  ),
);

const call = (names, ...args) =>
  fc
    .tuple(fc.constantFrom(...names.split(/\s+/)), ...args)
    .map(([name, ...given]) => `buffer.${name}(${given.join(', ')})`);

const predicted = fc.oneof(
  call('GetLineText GetLineLength GetLineTextWithNewline HasLine DeleteLine SetModificationLine', line),
  call(`GetLineText GetNumberOfLines GetLastLineIndex GetModificationPosition GetModificationCharacter
    GetSelectionAnchor GetSelectionHead GetSelectionBoundaries IsSelectionEmpty GetSelectionText`),
  call('ClearSelection ClearSelection MoveHome MoveToEndOfLine InsertNewLine DeleteLine'),
  call('SetLineText', line, text),
  line.map((at) => `buffer.SetLineText(${at}, buffer.GetLineText(${at}).replace(/o|a/, '<$&>'))`),
  call('Insert', text),
  call('Insert', text, fc.constantFrom('NO_SMART_INDENTATION', 'SMART_INDENTATION', '"odd"')),
  call('SetModificationPosition', line, character),
  call('SetModificationCharacter', character),
  call(
    'OffsetModificationPosition OffsetModificationPositionGuarded',
    fc.constantFrom(-1, 0, 1),
    fc.constantFrom(-1, 0, 2),
  ),
  call('SetSelectionBoundaries', fc.oneof(here, line), character, fc.oneof(here, line), character),
  call('MoveLeft MoveRight Delete Backspace', count),
  call('MoveUp MoveDown', count),
  call('FindOccurrence FindNextOccurrence', pattern, options),
  call('SelectNextOccurrence', pattern, options),
  call('ReplaceOccurrence', pattern, fc.oneof(text, fc.constant('"[$&]"')), options),
);

const unpredicted = fc.oneof(
  call(
    'Undo Redo GetGoalColumn GetLastSearch GetText MoveToTopOfBuffer MoveToNextWord SelectAll Shout FindPreviousOccurrence',
  ),
  call('SetCursorWrap SetAutoIndent SetOvertype SetPersistentBlock Lock', fc.boolean()),
  call('SetBlockType', fc.constantFrom('"stream"', '"vertical"')),
  call('AddSelection', line, character),
  call('SetLineAttribute', line, fc.constant('"a"'), upTo(3)),
  call('AddMarker', line, character).map((code) => `markers.push(${code})`),
  line.map((at) => `buffer.GetLine(${at}).set('by handle').text`),
  fc.constantFrom('markers.map((each) => each.position)', 'console.log(seen.length)'),
);

const flat = fc.oneof({ weight: 9, arbitrary: predicted }, { weight: 1, arbitrary: unpredicted });
const noted = (steps) => steps.map((code) => `note(() => ${code});`).join('\n');
const few = fc.array(flat, { maxLength: 6 }).map(noted);
const nested = fc.oneof(
  few.map((body) => `buffer.UndoGroup(() => {\n${body}\n})`),
  few.map((body) => `buffer.UndoGroup(() => {\n${body}\nthrow 1 })`),
  few.map((body) => `buffer.Twice(() => {\n${body}\n})`),
  fc.constant('buffer.MapLines((text, at) => text + buffer.GetLineLength(at))'),
);

/** Each call's result or error is noted with its line. A last call may fail the whole macro. */
export const scripts = fc
  .tuple(
    fc.array(fc.oneof({ weight: 30, arbitrary: flat }, { weight: 1, arbitrary: nested }), {
      maxLength: 70,
      size: 'max',
    }),
    predicted,
  )
  .map(
    ([steps, last]) => `const seen = [], markers = [];
function note(step) {
  try { seen.push(step()) } catch (error) { seen.push([error.code, error.message]) }
}
${noted(steps)}
${last};
return seen`,
  );
