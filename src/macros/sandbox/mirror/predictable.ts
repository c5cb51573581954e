// Which calls the mirror may predict. A name that is not listed here always goes to the host.
const list = (names: string): readonly string[] => names.split(/\s+/);

/** Calls that may be predicted together, or not at all. */
export interface Family {
  readonly names: readonly string[];
  /** What else they call, or the host calls to describe them. If any of it is overridden, they go to the host. */
  readonly uses: readonly string[];
  readonly changes: 'nothing' | 'cursor' | 'text';
  readonly needsCursor: boolean;
}

/** The host reads pages with these, so there is no mirror if one is overridden. */
export const TEXT_READERS = list(
  'GetLineText GetLineLength GetText GetOffset GetPosition ClampOffset HasLine GetNumberOfLines IsReadOnly',
);

/** The mirror is told the cursor only if the macro may call all of these, and none is overridden. */
export const CURSOR_READERS = list('GetModificationPosition GetSelectionAnchor GetSelectionHead');

/** Their predictions run regexes, which a macro could notice through `RegExp.$1`. */
export const REGEX_RUNNERS = list(`Delete Backspace MoveLeft MoveRight MoveUp MoveDown
  FindOccurrence FindNextOccurrence SelectNextOccurrence ReplaceOccurrence`);

const PLACING = `GetModificationLine GetModificationCharacter GetSelectionBoundaries IsSelectionEmpty
  SetModificationPosition SetSelectionBoundaries ClearSelection`;
const SEARCHING = `${PLACING} GetLastSearch GetBlockType GetLength EstimateLength Pieces Chunks`;

function family(changes: Family['changes'], needsCursor: boolean, names: string, uses?: string): Family {
  return { changes, needsCursor, names: list(names), uses: uses ? list(uses) : [] };
}

export const FAMILIES: readonly Family[] = [
  family('nothing', false, 'GetLineText GetLineLength GetLineTextWithNewline HasLine'),
  family('nothing', false, 'GetNumberOfLines GetLastLineIndex'),
  family('text', false, 'SetLineText DeleteLine'),
  family(
    'nothing',
    true,
    `${CURSOR_READERS.join(' ')} GetSelectionText GetSelectionBoundaries IsSelectionEmpty`,
  ),
  family('nothing', true, 'GetModificationLine GetModificationCharacter'),
  family('cursor', true, 'SetModificationPosition SetSelectionBoundaries ClearSelection'),
  family('cursor', true, 'SetModificationLine SetModificationCharacter', PLACING),
  family(
    'cursor',
    true,
    'OffsetModificationPosition OffsetModificationPositionGuarded',
    'OffsetModificationPositionGuarded SetModificationPosition',
  ),
  // `IndentNewLine` is never predicted. Its name tells the mirror that a new line gets no indentation.
  family('text', true, 'Insert InsertNewLine IndentNewLine', 'Insert IsSelectionEmpty DeleteSelection'),
  family('text', true, 'Delete Backspace'),
  family(
    'cursor',
    true,
    'MoveLeft MoveRight MoveUp MoveDown MoveHome MoveToEndOfLine',
    `${PLACING} GetSelectionMode GetCursorWrap GetNextCharacterOffset GetPreviousCharacterOffset
      GetCharacterDisplayPosition GetCharacterPositionInText`,
  ),
  family('cursor', true, 'FindOccurrence FindNextOccurrence SelectNextOccurrence', SEARCHING),
  family('text', true, 'ReplaceOccurrence', `${SEARCHING} Replace`),
];
