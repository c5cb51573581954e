/**
 * Actions of the first release, each with the newer action that now has its keys. A program that replaces
 * or removes the older one means those keys, so they go back to it first.
 */
export const KEY_HEIRS: ReadonlyMap<string, string> = new Map([
  ['moveToPreviousWord', 'moveGroupLeft'],
  ['moveToNextWord', 'moveGroupRight'],
  ['extendSelectionToPreviousWord', 'extendSelectionGroupLeft'],
  ['extendSelectionToNextWord', 'extendSelectionGroupRight'],
  ['deleteWordLeft', 'deleteGroupLeft'],
  ['deleteWordRight', 'deleteGroupRight'],
  ['selectWord', 'addNextOccurrence'],
]);
