/** The standard actions of the first release. Any other id may already be a program's own, so this list never grows. */
export const FIRST_IDS: string = `
 addCursorAbove addCursorBelow autoIndent backspace cancelBlock copy copyBlock cut delete deleteBlock
 deleteLines deleteToEndOfLine deleteWordLeft deleteWordRight duplicateLines extendSelectionDown
 extendSelectionHome extendSelectionLeft extendSelectionPageDown extendSelectionPageUp
 extendSelectionRight extendSelectionToEndOfBuffer extendSelectionToEndOfLine
 extendSelectionToMatchingBracket extendSelectionToNextWord extendSelectionToPreviousWord
 extendSelectionToTopOfBuffer extendSelectionUp findNext findPrevious flipTag horizontalBlock indent
 insertSpaces joinLines lowerCase markHorizontal markVertical moveBlock moveDown moveHome moveLeft
 moveLinesDown moveLinesUp movePageDown movePageUp moveRight moveToEndOfBuffer moveToEndOfLine
 moveToMatchingBracket moveToNextWord moveToPreviousWord moveToTopOfBuffer moveUp newLine nextTag outdent
 overtype overtypeBlock paste persistentBlock previousTag redo selectAll selectAllOccurrences selectWord
 streamBlock undo upperCase verticalBlock
`;
