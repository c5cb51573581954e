// One valid call of every command and query that macros may use. Each is valid on any text, the
// empty one included, and wherever the cursor is.

export interface SampleCall {
  /** The arguments, or what makes them for a buffer. */
  readonly args: unknown[] | ((buffer) => unknown[]);
  /** What must happen first for the call to have something to work on. */
  readonly prepare?: (buffer) => void;
  /** Values that would be wrong for most arguments of their type, and are right here. */
  readonly allows?: (value: unknown, path: string) => boolean;
  /** Whether it moves through the history or ends it, rather than adding a step. */
  readonly travels?: boolean;
}

const call = (args: SampleCall['args'] = [], more: Omit<SampleCall, 'args'> = {}): SampleCall => ({
  args,
  ...more,
});
const each = (names: string, sample: SampleCall) =>
  Object.fromEntries(
    names
      .trim()
      .split(/\s+/)
      .map((name) => [name, sample]),
  );
const moves = (names: string) => names.replace(/\w+/g, 'Move$& ExtendSelection$&');

const line = (buffer) => [buffer.GetModificationLine()];
const position = (buffer) => buffer.GetModificationPosition();
const offset = (buffer) => buffer.GetOffset(...position(buffer));
const allLines = (buffer) => [0, buffer.GetNumberOfLines()];
/** Inside a surrogate pair, where the text starts with one. */
const SECOND = [0, 1];

const negatives = { allows: (value) => value === -1 };
const edited = (buffer) => buffer.Insert('earlier');
const filled = (buffer) => ['default', 'a'].forEach((name) => buffer.SetClipboardContents(name, 'clip\n😀'));
/** A clipboard's name may be a whole number. */
const numbered = { allows: (value, path) => path === '0' && Number.isInteger(value) };
/** A string before the other arguments is a class of tags. */
const classFirst = { allows: (value, path) => path === '0' && value === 'wrong' };
const searchOptions = { wrap: true, matchCase: false, from: SECOND, timeoutMs: 60_000 };
const anyTime = { allows: (value, path) => path.endsWith('timeoutMs') && value === 1.5 };

const byArea = import.meta.glob('./samples/*.ts', { eager: true, import: 'samples' });

export const sampleCalls: Record<string, SampleCall> = {
  ...Object.assign({}, ...Object.values(byArea)),
  // The engine
  ...each(
    `IsReadOnly CanUndo CanRedo BeginUndoGroup GetRevision GetUndoTree IsBufferMarkedAsEdited MarkBufferAsEdited
    GetLastEditionTimestamp DeleteSelection GetModificationPosition GetModificationLine GetModificationCharacter
    GetSelectionBoundaries GetSelectionAnchor GetSelectionHead GetSelectionText IsSelectionEmpty ClearSelection
    SelectAll GetTextAsArray GetLength EstimateLength GetNumberOfLines GetLastLineIndex`,
    call(),
  ),
  ...each(
    'GetLine IndentNewLine DeleteLine ClearLine SetModificationLine GetLineText GetLineTextWithNewline GetLineLength',
    call(line),
  ),
  ...each('SetModificationPosition SetSelectionAnchor SetSelectionHead GetOffset', call(SECOND)),
  ...each('Delete Backspace ClampOffset SetModificationCharacter', call([1])),
  ...each(
    'GetPosition GetNextCharacterOffset GetPreviousCharacterOffset',
    call((buffer) => [offset(buffer)]),
  ),
  ...each(
    'GetText Chunks',
    call((buffer) => [0, offset(buffer)]),
  ),
  ...each('GetLineAttribute ClearLineAttribute', call([0, 'sample'])),
  ...each('OffsetModificationPosition OffsetModificationPositionGuarded', call([0, 1], negatives)),
  Reset: call([], { travels: true }),
  Undo: call([1], { prepare: edited, travels: true }),
  Redo: call([1], { prepare: (buffer) => (edited(buffer), buffer.Undo()), travels: true }),
  GotoRevision: call([0], { prepare: edited, travels: true }),
  UndoGroup: call((buffer) => [() => (buffer.Insert('x'), buffer.Insert('\n'))]),
  EndUndoGroup: call([], { prepare: (buffer) => buffer.BeginUndoGroup() }),
  MarkBufferAsUnedited: call([0]),
  SetLineAttribute: call([0, 'sample', 'value'], { allows: (_, path) => path === '2' }),
  GetLinesWithAttribute: call(['sample', 0, 1]),
  AddMarker: call([...SECOND, { side: 'right' }]),
  ReorderLines: call((buffer) => [
    ...allLines(buffer),
    buffer
      .GetTextAsArray()
      .map((_, at) => at)
      .reverse(),
  ]),
  Insert: call(['é😀\nx', 'smart']),
  InsertNewLine: call(['smart']),
  SetLineText: call((buffer) => [...line(buffer), '😁 new']),
  SetText: call(['new\ntext']),
  Replace: call((buffer) => [buffer.ClampOffset(1), buffer.ClampOffset(5), 'x']),
  ApplyChanges: call((buffer) => [[{ from: 0, to: buffer.ClampOffset(1), insert: 'x', wholeLines: false }]]),
  SetSelectionBoundaries: call([...SECOND, 0, 5]),
  HasLine: call([1], negatives),
  Lines: call([0, 2]),

  // display, words, selections, movement
  ...each(
    `GetTabSize SelectWord GetWordDelimiters GetCurrentWord GetPreviousWord GetSelectionRanges GetSelectionMode
    GetCursorWrap GetPageSize GetGoalColumn
    ${moves('Home ToEndOfLine ToTopOfBuffer ToEndOfBuffer ToBeginningOfWord ToMatchingBracket')}`,
    call(),
  ),
  ...each(
    `SetTabSize DeleteToBeginningOfWord DeleteToEndOfWord SetPageSize SetGoalColumn
    ${moves('Left Right Up Down PageUp PageDown ToNextWord ToPreviousWord ToEndOfWord')}`,
    call([2]),
  ),
  ...each('GetCharacterDisplayPosition GetCharacterPositionInText GetWordBoundaries', call(position)),
  ...each('GetTabifiedText GetFirstWord', call(line)),
  SetWordDelimiters: call([' ,']),
  SetCursorWrap: call([true]),

  // block, cursors, clipboard
  ...each(
    `CopyBlock OvertypeBlock MoveBlock GetBlockType GetBlockRectangle IsBlockPersistent ClearSecondarySelections GetSelections
    GetPrimarySelectionIndex HasSecondarySelections Copy Cut`,
    call(),
  ),
  ...each('SetBlockType StartBlock', call(['vertical'])),
  ...each(
    'UpdateBlock EndBlock',
    call([], { prepare: (buffer) => (buffer.StartBlock(), buffer.OffsetModificationPosition(0, 2)) }),
  ),
  ...each('FillBlock InsertInBlock', call(['😀-'])),
  SetPersistentBlock: call([true]),
  AddSelection: call([...SECOND, 0, 3]),
  RemoveSelection: call([0]),
  SetSelections: call([[SECOND, [0, 3, 0, 5]], 1]),
  ForEachSelection: call((buffer) => [() => buffer.Insert('x')]),
  RunAtEachSelection: call(['Backspace', 1]),
  Paste: call(['a\r\n😀']),
  ...each(
    `CopySelectionToClipboard AppendSelectionToClipboard YankSelectionToClipboard InsertClipboardContents
    ClearClipboardContents PopClipboard GetClipboardContents`,
    call(['a'], { prepare: filled, ...numbered }),
  ),
  ...each('SetClipboardContents AppendToClipboardContents', call(['a', 'text'], numbered)),

  // lines, indent, tags
  ...each(
    `GetSelectedLines DeleteToEndOfLine MakeSelectionUpperCase MakeSelectionLowerCase GetAutoIndent GetInsertSpaces
    GetOvertype InsertTab RemoveTabFromSelection GetNamedTags ClearAllTags`,
    call(),
  ),
  InsertLines: call((buffer) => [...line(buffer), ['x', '😀']], {
    allows: (value, path) => path === '1' && value === 'wrong',
  }),
  DeleteLines: call((buffer) => [...line(buffer), 2]),
  InsertNewLineBeforeCurrent: call(['smart']),
  ...each('DuplicateLines MoveLinesUp MoveLinesDown', call([2])),
  JoinLines: call([', ']),
  SortLines: call((buffer) => [{ descending: true, numeric: false, matchCase: false }, allLines(buffer)]),
  UniqueLines: call([{ matchCase: false }, { from: 0, to: 9 }]),
  TrimTrailingWhitespace: call([[0, 9]]),
  MapLines: call([(text, number) => `${number}:${text}`, [0, 9]]),
  FilterLines: call([(_, number) => number % 2, [0, 9]]),
  RunSubOnSelection: call([(text) => `<${text}>`]),
  ...each('SetAutoIndent SetInsertSpaces SetOvertype', call([true])),
  InsertConstruct: call(['{\n\t$SELECTION\n}']),
  ...each('HasTagAtLine SetTagAtLine ClearTagAtLine FlipTagAtLine', call(line, classFirst)),
  GetTaggedLines: call([0, 9], classFirst),
  ...each(
    'GotoNextTag GotoPreviousTag',
    call([{ wrap: true }], { ...classFirst, prepare: (buffer) => buffer.SetTagAtLine(0) }),
  ),
  AddNamedTag: call(['name', 0], { allows: (value) => value === 'wrong' }),
  ...each(
    'ClearNamedTag GotoNamedTag',
    call(['name'], { prepare: (buffer) => buffer.AddNamedTag('name', 0) }),
  ),

  // search
  ...each(
    'SelectNextOccurrence FindOccurrence FindNextOccurrence FindPreviousOccurrence FindAll CountOccurrences SelectAllOccurrences',
    call([/o|./, searchOptions], anyTime),
  ),
  ...each('ReplaceOccurrence ReplaceAll', call([/o*/, '[$&]', searchOptions], anyTime)),
  ...each(
    'FindNextOccurrenceForCurrentWord FindPreviousOccurrenceForCurrentWord',
    call([{ matchCase: false }]),
  ),
  GetLastSearch: call(),

  // macros
  ...each('IsRecording GetMacroNames GetDoPosition', call()),
  ...each('GetDoScript GetUndoScript', call([0], { prepare: edited })),
  PlayMacro: call([{ version: 1, steps: [{ command: 'Delete', args: [1] }] }, { times: 2 }]),

  // lsp, highlight, view, actions. Rows count upwards too, and a host's measure may give any width.
  ...each(moves('ByRows'), call([2, 4], { allows: (value, path) => value === (path === '0' ? -1 : 1.5) })),
  RunOnSelectedLines: call(['MoveLinesDown']),
  ApplyTextEdits: call([
    [{ range: { start: { line: 0, character: 1 }, end: { line: 1, character: 0 } }, newText: 'x' }],
  ]),
  GetLspPosition: call(position),
  GetPositionFromLsp: call([{ line: 0, character: 1 }]),
  GetSyntaxSpans: call(line),
};

/** Gets a buffer ready for the sample call of `name`, and returns the arguments. */
export function prepareCall(buffer, name: string): unknown[] {
  const { args, prepare } = sampleCalls[name];
  prepare?.(buffer);
  return typeof args === 'function' ? args(buffer) : args;
}
