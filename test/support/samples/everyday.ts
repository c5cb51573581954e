const withRules = (buffer) => buffer.SetSyntaxRules({ lineComments: ['//'], blockComments: [['/*', '*/']] });
const selecting = (buffer) =>
  buffer.SetSelectionBoundaries(0, 0, ...buffer.GetPosition(buffer.ClampOffset(24)));
const none = { args: [] };

export const samples = {
  ToggleLineComment: { args: [], prepare: withRules },
  ToggleBlockComment: { args: [], prepare: withRules },
  GetCloseBrackets: none,
  SetCloseBrackets: { args: [true] },
  InsertClosingBrackets: { args: ['('] },
  BackspaceOverPair: none,
  AddNextOccurrence: none,
  AddCursorsToSelectedLines: none,
  InsertSequence: { args: [3, 2], allows: (value) => value === -1 },
  ChangeCase: { args: ['title'] },
  TransposeCharacters: none,
  ReflowParagraph: { args: [6], prepare: selecting },
  SortSelectedLines: { args: [{ natural: true }], prepare: selecting },
  ReverseLines: { args: [], prepare: selecting },
  IsCharacterSelected: { args: [0, 1] },
  IsLineSelected: { args: [0] },
  GetFirstNonSpacePosition: { args: [0] },
};
