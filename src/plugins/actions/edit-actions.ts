// The standard actions besides movement and blocks.
import { SelectionSet, standard } from '../../buffer/index.js';
import { atEachCursor } from '../../kit/index.js';
import type { View } from '../view/index.js';
import type { BlockActions } from './block-actions.js';
import { standardName } from './host.js';
import type { Host } from './host.js';
import type { ActionDefinition } from './types.js';

type Row = readonly [
  id: string,
  label: string,
  keys: string[],
  run: ActionDefinition['run'],
  enabled?: () => boolean,
];

/** The commands of `actions` itself, which its functions' `buffer` is not typed with. */
interface OwnCommands {
  RunOnSelectedLines(name: string): boolean;
}

export function group(name: string, rows: readonly Row[], possible?: () => boolean): ActionDefinition[] {
  return rows.map(([id, label, keys, run, own]) => {
    const enabled = own && possible ? (): boolean => possible() && own() : (own ?? possible);
    return { id, label, keys, run, enabled, group: name };
  });
}

function hasSelection(buffer: Host): boolean {
  return (
    !buffer.IsSelectionEmpty() || (buffer.HasSecondarySelections() && !SelectionSet.focused(buffer).isEmpty)
  );
}

function leaveOneCursor(buffer: Host): void {
  if (buffer.HasSecondarySelections()) buffer.ClearSecondarySelections();
}

/** Whether an opened file is indented in another way than the settings say. */
function followsText(buffer: Host): boolean {
  const { insertSpaces, indentSize } = standard(buffer).GetIndentation();
  return insertSpaces !== buffer.GetInsertSpaces() || indentSize !== standard(buffer).GetIndentSize();
}

function editing(buffer: Host, blocks: BlockActions): ActionDefinition[] {
  const writable = (): boolean => !buffer.IsReadOnly();
  const selected = (): boolean => hasSelection(buffer);
  const atEach = (name: string) => (): boolean => atEachCursor(buffer, name);
  const onLines = (name: string) => (): unknown =>
    buffer.HasSecondarySelections()
      ? (buffer as Host & OwnCommands).RunOnSelectedLines(name)
      : atEachCursor(buffer, name);
  const newLine = (): unknown =>
    buffer.GetAutoIndent() ? standard(buffer).InsertNewLineAndTrim() : atEachCursor(buffer, 'InsertNewLine');
  const indent = (): unknown => {
    const name = followsText(buffer) ? standardName(buffer, 'InsertIndentation') : 'InsertTab';
    return (selected() ? onLines : atEach)(name)();
  };
  const outdent = (): unknown =>
    onLines(followsText(buffer) ? standardName(buffer, 'RemoveIndentation') : 'RemoveTabFromSelection')();
  const backspace = (): unknown =>
    standard(buffer).GetCloseBrackets()
      ? standard(buffer).BackspaceOverPair()
      : atEachCursor(buffer, 'Backspace');
  const selectAll = (): void => {
    leaveOneCursor(buffer);
    buffer.SelectAll();
  };
  const history: Row[] = [
    ['undo', '~Undo', ['Ctrl+Z'], () => blocks.borrowing(() => buffer.Undo()), () => buffer.CanUndo()],
    [
      'redo',
      '~Redo',
      ['Ctrl+Shift+Z', 'Ctrl+Y'],
      () => blocks.borrowing(() => buffer.Redo()),
      () => buffer.CanRedo(),
    ],
  ];
  const clipboard: Row[] = [
    ['cut', 'Cu~t', ['Ctrl+X', 'Shift+Delete'], () => buffer.Cut(), () => writable() && selected()],
    ['copy', '~Copy', ['Ctrl+C', 'Ctrl+Insert'], () => buffer.Copy(), selected],
    ['paste', '~Paste', ['Ctrl+V', 'Shift+Insert'], () => buffer.Paste(), writable],
    ['selectAll', 'Select ~all', ['Ctrl+A'], selectAll],
  ];
  const typing: Row[] = [
    ['newLine', '~New line', ['Enter', 'Shift+Enter'], newLine],
    ['backspace', '~Backspace', ['Backspace', 'Shift+Backspace'], backspace],
    ['delete', '~Delete', ['Delete'], atEach('Delete')],
    [
      'deleteGroupLeft',
      'Delete a ~word or punctuation left',
      ['Ctrl+Backspace', 'Alt+Backspace'],
      () => standard(buffer).DeleteGroupLeft(),
    ],
    [
      'deleteGroupRight',
      'Delete a word or punctuation ri~ght',
      ['Ctrl+Delete', 'Alt+Delete'],
      () => standard(buffer).DeleteGroupRight(),
    ],
    [
      'deletePartLeft',
      'Delete a ~part of a name left',
      ['Ctrl+Alt+Backspace'],
      () => standard(buffer).DeletePartLeft(),
    ],
    [
      'deletePartRight',
      'Delete a part of a na~me right',
      ['Ctrl+Alt+Delete'],
      () => standard(buffer).DeletePartRight(),
    ],
    ['deleteWordLeft', 'Delete word ~left', [], atEach('DeleteToBeginningOfWord')],
    ['deleteWordRight', 'Delete word ~right', [], atEach('DeleteToEndOfWord')],
    ['deleteToEndOfLine', 'Delete to the ~end of the line', ['Ctrl+E'], atEach('DeleteToEndOfLine')],
    ['indent', '~Indent', ['Tab'], indent],
    ['outdent', '~Outdent', ['Shift+Tab'], outdent],
  ];
  const lines: Row[] = [
    ['deleteLines', '~Delete lines', ['Ctrl+Shift+K'], onLines('DeleteLines')],
    ['duplicateLines', 'Du~plicate lines', ['Ctrl+Shift+D'], onLines('DuplicateLines')],
    ['moveLinesUp', 'Move lines ~up', ['Alt+Up'], onLines('MoveLinesUp')],
    ['moveLinesDown', 'Move lines do~wn', ['Alt+Down'], onLines('MoveLinesDown')],
    ['joinLines', '~Join lines', ['Ctrl+J'], onLines('JoinLines')],
    ['upperCase', 'Upp~er case', [], () => buffer.MakeSelectionUpperCase(), selected],
    ['lowerCase', '~Lower case', [], () => buffer.MakeSelectionLowerCase(), selected],
  ];
  // In a text indented with spaces, each level becomes a tab.
  const toTabs = (): unknown => {
    const { insertSpaces, indentSize } = standard(buffer).GetIndentation();
    return standard(buffer).ConvertIndentationToTabs(insertSpaces ? indentSize : buffer.GetTabSize());
  };
  const indentation: Row[] = [
    [
      'convertIndentationToSpaces',
      'Convert to ~spaces',
      [],
      () => standard(buffer).ConvertIndentationToSpaces(),
    ],
    ['convertIndentationToTabs', 'Convert to ~tabs', [], toTabs],
  ];
  const ownClipboard: Row[] = [
    [
      'yankLine',
      '~Move the line to the clipboard',
      [],
      () => standard(buffer).YankLineToClipboard(),
      writable,
    ],
    [
      'appendLine',
      '~Add the line to the clipboard',
      [],
      () => standard(buffer).AppendCurrentLineToClipboardContents(),
    ],
    [
      'insertAligned',
      '~Insert the clipboard aligned',
      [],
      () => standard(buffer).InsertAlignedWithTab(buffer.GetClipboardContents()),
      writable,
    ],
  ];
  return [
    ...group('edit', history, writable),
    ...group('edit', clipboard),
    ...group('typing', typing, writable),
    ...group('lines', lines, writable),
    ...group('indentation', indentation, writable),
    ...group('clipboard', ownClipboard),
  ];
}

/** Leaves a cursor behind and moves on, so that the view follows the newest. */
function addCursor(buffer: Host, step: 1 | -1, view: View | undefined): void {
  const position = buffer.GetModificationPosition();
  const lines = view ? view.lineBelow(position[0], step) - position[0] : step;
  if (lines * step <= 0 || !buffer.HasLine(position[0] + lines)) return;
  buffer.ClearSelection();
  buffer.AddSelection(...position);
  if (step > 0) buffer.MoveDown(...(lines > 1 ? [lines] : []));
  else buffer.MoveUp(...(lines < -1 ? [-lines] : []));
}

function navigation(buffer: Host): ActionDefinition[] {
  const searched = (): boolean => buffer.GetLastSearch() !== undefined;
  const find = (backward: boolean) => (): void => {
    if (buffer.SelectNextOccurrence(undefined, { backward, wrap: true })) leaveOneCursor(buffer);
  };
  return [
    ...group('cursors', [
      ['addCursorAbove', 'Add a cursor ~above', ['Ctrl+Alt+Up'], (view) => addCursor(buffer, -1, view)],
      ['addCursorBelow', 'Add a cursor ~below', ['Ctrl+Alt+Down'], (view) => addCursor(buffer, 1, view)],
      ['selectWord', 'Select ~word', [], () => atEachCursor(buffer, 'SelectWord')],
      [
        'selectAllOccurrences',
        'Select all ~occurrences',
        ['Ctrl+Shift+L'],
        () => buffer.SelectAllOccurrences(),
      ],
    ]),
    ...group('search', [
      ['findNext', 'Find ~next', ['F3', 'Ctrl+G'], find(false), searched],
      ['findPrevious', 'Find ~previous', ['Shift+F3', 'Ctrl+Shift+G'], find(true), searched],
    ]),
    ...group('tags', [
      ['flipTag', '~Tag the line', ['Ctrl+F2'], () => buffer.FlipTagAtLine()],
      ['nextTag', '~Next tag', ['F2'], () => buffer.GotoNextTag({ wrap: true })],
      ['previousTag', '~Previous tag', ['Shift+F2'], () => buffer.GotoPreviousTag({ wrap: true })],
    ]),
  ];
}

export function option(
  id: string,
  label: string,
  keys: string[],
  checked: () => boolean,
  set: (on: boolean) => void,
): ActionDefinition {
  return { id, label, keys, kind: 'check', group: 'options', checked, run: () => set(!checked()) };
}

export function editActions(buffer: Host, blocks: BlockActions): ActionDefinition[] {
  return [
    ...editing(buffer, blocks),
    ...navigation(buffer),
    option(
      'overtype',
      '~Overtype',
      ['Insert'],
      () => buffer.GetOvertype(),
      (on) => buffer.SetOvertype(on),
    ),
    option(
      'autoIndent',
      'Auto ~indent',
      [],
      () => buffer.GetAutoIndent(),
      (on) => buffer.SetAutoIndent(on),
    ),
    option(
      'insertSpaces',
      'Indent with spac~es',
      [],
      () => standard(buffer).GetIndentation().insertSpaces,
      (on) => buffer.SetInsertSpaces(on),
    ),
    option(
      'persistentBlock',
      'Persistent ~block',
      [],
      () => buffer.IsBlockPersistent(),
      (on) => buffer.SetPersistentBlock(on),
    ),
  ];
}
