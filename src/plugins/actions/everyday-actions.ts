// The actions for comments, case, sorting and more cursors.
import { SelectionSet, standard } from '../../buffer/index.js';
import { group, option } from './edit-actions.js';
import type { Host } from './host.js';
import type { ActionDefinition } from './types.js';

export function everydayActions(host: Host): ActionDefinition[] {
  const buffer = standard(host);
  const writable = (): boolean => !host.IsReadOnly();
  const hasComments = (): boolean => Object.values(buffer.GetCommentTokens()).flat().length > 0;
  const hasBlockComments = (): boolean => buffer.GetCommentTokens().blockComments.length > 0;
  const selected = (): boolean => !SelectionSet.focused(host).isEmpty;
  return [
    ...group(
      'comments',
      [
        ['toggleLineComment', '~Line comment', ['Ctrl+/'], () => buffer.ToggleLineComment(), hasComments],
        ['toggleBlockComment', '~Block comment', ['Alt+Shift+A'], () => buffer.ToggleBlockComment(), hasBlockComments],
      ],
      writable,
    ),
    ...group(
      'rewrite',
      [
        ['titleCase', '~Title Case', [], () => buffer.ChangeCase('title')],
        ['camelCase', '~camelCase', [], () => buffer.ChangeCase('camel')],
        ['snakeCase', '~snake_case', [], () => buffer.ChangeCase('snake')],
        ['kebabCase', '~kebab-case', [], () => buffer.ChangeCase('kebab')],
        ['transpose', 'Trans~pose characters', [], () => buffer.TransposeCharacters()],
        ['reflowParagraph', 'Re~flow the paragraph', ['Alt+Q'], () => buffer.ReflowParagraph()],
        ['insertSequence', 'Count ~up at the cursors', [], () => buffer.InsertSequence()],
        ['reverseLines', '~Reverse lines', [], () => buffer.ReverseLines()],
        ['sortLinesNaturally', 'Sort lines ~naturally', [], () => buffer.SortSelectedLines({ natural: true })],
        ['sortLinesByLocale', 'Sort lines by ~language', [], () => buffer.SortSelectedLines({ locale: true })],
      ],
      writable,
    ),
    ...group('cursors', [
      ['addNextOccurrence', 'Add the ~next occurrence', ['Ctrl+D'], () => buffer.AddNextOccurrence()],
      ['addCursorsToLines', 'Add a cursor to each ~line', ['Alt+Shift+I'], () => buffer.AddCursorsToSelectedLines(), selected],
    ]),
    option(
      'closeBrackets',
      '~Close brackets',
      [],
      () => buffer.GetCloseBrackets(),
      (on) => buffer.SetCloseBrackets(on),
    ),
  ];
}
