// The actions for comments, case, sorting and more cursors.
import { SelectionSet, standard } from '../../buffer/index.js';
import { group, option } from './edit-actions.js';
import type { Host } from './host.js';
import type { ActionDefinition } from './types.js';

export function everydayActions(buffer: Host): ActionDefinition[] {
  const writable = (): boolean => !buffer.IsReadOnly();
  const hasComments = (): boolean => Object.values(standard(buffer).GetCommentTokens()).flat().length > 0;
  const hasBlockComments = (): boolean => standard(buffer).GetCommentTokens().blockComments.length > 0;
  const selected = (): boolean => !SelectionSet.focused(buffer).isEmpty;
  return [
    ...group(
      'comments',
      [
        [
          'toggleLineComment',
          '~Line comment',
          ['Ctrl+/'],
          () => standard(buffer).ToggleLineComment(),
          hasComments,
        ],
        [
          'toggleBlockComment',
          '~Block comment',
          ['Alt+Shift+A'],
          () => standard(buffer).ToggleBlockComment(),
          hasBlockComments,
        ],
      ],
      writable,
    ),
    ...group(
      'rewrite',
      [
        ['titleCase', '~Title Case', [], () => standard(buffer).ChangeCase('title')],
        ['camelCase', '~camelCase', [], () => standard(buffer).ChangeCase('camel')],
        ['snakeCase', '~snake_case', [], () => standard(buffer).ChangeCase('snake')],
        ['kebabCase', '~kebab-case', [], () => standard(buffer).ChangeCase('kebab')],
        ['transpose', 'Trans~pose characters', [], () => standard(buffer).TransposeCharacters()],
        ['reflowParagraph', 'Re~flow the paragraph', ['Alt+Q'], () => standard(buffer).ReflowParagraph()],
        ['insertSequence', 'Count ~up at the cursors', [], () => standard(buffer).InsertSequence()],
        ['reverseLines', '~Reverse lines', [], () => standard(buffer).ReverseLines()],
        [
          'sortLinesNaturally',
          'Sort lines ~naturally',
          [],
          () => standard(buffer).SortSelectedLines({ natural: true }),
        ],
        [
          'sortLinesByLocale',
          'Sort lines by ~language',
          [],
          () => standard(buffer).SortSelectedLines({ locale: true }),
        ],
      ],
      writable,
    ),
    ...group('cursors', [
      [
        'addNextOccurrence',
        'Add the ~next occurrence',
        ['Ctrl+D'],
        () => standard(buffer).AddNextOccurrence(),
      ],
      [
        'addCursorsToLines',
        'Add a cursor to each ~line',
        ['Alt+Shift+I'],
        () => standard(buffer).AddCursorsToSelectedLines(),
        selected,
      ],
    ]),
    option(
      'closeBrackets',
      'Close brac~kets',
      [],
      () => standard(buffer).GetCloseBrackets(),
      (on) => standard(buffer).SetCloseBrackets(on),
    ),
  ];
}
