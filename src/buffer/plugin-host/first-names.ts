// The names that were standard in the first release. Programs have always been able to override
// these. Any other name may already be a program's own, so these lists never grow.

const FUNCTIONS = `
 AddAction AddMarker AddNamedTag AddSelection AppendFromStream AppendSelectionToClipboard
 AppendToClipboardContents ApplyChanges ApplyTextEdits Backspace BeginUndoGroup BindKey Bytes CanRedo
 CanUndo CheckFile Chunks ClampOffset ClearAllTags ClearClipboardContents ClearLine ClearLineAttribute
 ClearNamedTag ClearSecondarySelections ClearSelection ClearSyntaxCache ClearTagAtLine Close Copy
 CopyBlock CopySelectionToClipboard CountOccurrences CountOccurrencesAsync CreateChangeList CreateView
 Cut DefineMacro Delete DeleteLine DeleteLines DeleteSelection DeleteToBeginningOfWord DeleteToEndOfLine
 DeleteToEndOfWord Do DoAsync DuplicateLines EndBlock EndUndoGroup EstimateLength ExpandWith
 ExpandedWithOrLoad ExtendSelectionByRows ExtendSelectionDown ExtendSelectionHome ExtendSelectionLeft
 ExtendSelectionPageDown ExtendSelectionPageUp ExtendSelectionRight ExtendSelectionToBeginningOfWord
 ExtendSelectionToEndOfBuffer ExtendSelectionToEndOfLine ExtendSelectionToEndOfWord
 ExtendSelectionToMatchingBracket ExtendSelectionToNextWord ExtendSelectionToPreviousWord
 ExtendSelectionToTopOfBuffer ExtendSelectionUp FillBlock FilterLines FindAll FindNextOccurrence
 FindNextOccurrenceForCurrentWord FindOccurrence FindOccurrenceAsync FindPreviousOccurrence
 FindPreviousOccurrenceForCurrentWord FlipTagAtLine Flush FollowFile ForEachSelection GetAction
 GetActions GetAutoIndent GetBlockRectangle GetBlockType GetChangesBetween GetCharacterDisplayPosition
 GetCharacterPositionInText GetClipboardContents GetCommands GetCurrentWord GetCursorWrap GetDoPosition
 GetDoScript GetExpansionHistory GetFileInfo GetFirstWord GetGoalColumn GetInsertSpaces
 GetLastEditionTimestamp GetLastLineIndex GetLastSearch GetLength GetLine GetLineAttribute
 GetLineByteOffset GetLineLength GetLineText GetLineTextWithNewline GetLinesWithAttribute GetLspPosition
 GetMacro GetMacroNames GetModificationCharacter GetModificationLine GetModificationPosition GetNamedTags
 GetNextCharacterOffset GetNumberOfLines GetOffset GetOvertype GetPageSize GetPlugins GetPosition
 GetPositionFromLsp GetPreviousCharacterOffset GetPreviousWord GetPrimarySelectionIndex GetRevision
 GetSelectedLines GetSelectionAnchor GetSelectionBoundaries GetSelectionHead GetSelectionMode
 GetSelectionRanges GetSelectionText GetSelections GetSyntaxSpans GetTabSize GetTabifiedText
 GetTaggedLines GetText GetTextAsArray GetUndoScript GetUndoTree GetWordBoundaries GetWordDelimiters
 GotoNamedTag GotoNextTag GotoPreviousTag GotoRevision HandleKey HandleText HasLine
 HasSecondarySelections HasTagAtLine IndentNewLine IndexAsync Insert InsertClipboardContents
 InsertConstruct InsertFile InsertInBlock InsertLines InsertNewLine InsertNewLineBeforeCurrent InsertTab
 IsBlockPersistent IsBufferMarkedAsEdited IsReadOnly IsRecording IsSelectionEmpty JoinLines Lines
 LoadAndExpandWith MakeSelectionLowerCase MakeSelectionUpperCase MapLines MarkBufferAsEdited
 MarkBufferAsUnedited MoveBlock MoveByRows MoveDown MoveHome MoveLeft MoveLinesDown MoveLinesUp
 MovePageDown MovePageUp MoveRight MoveToBeginningOfWord MoveToEndOfBuffer MoveToEndOfLine
 MoveToEndOfWord MoveToMatchingBracket MoveToNextWord MoveToPreviousWord MoveToTopOfBuffer MoveUp
 OffsetModificationPosition OffsetModificationPositionGuarded OvertypeBlock Paste PeekFile Pieces
 PlayMacro PopClipboard PrintError PrintExpansionHistory Redo RefreshActions RemoveAction RemoveMacro
 RemoveSelection RemoveTabFromSelection ReorderLines Replace ReplaceAll ReplaceAllAsync ReplaceOccurrence
 Reset Revert RunAction RunAtEachSelection RunOnSelectedLines RunSubOnSelection Save SaveAs SaveAsync
 SelectAll SelectAllOccurrences SelectNextOccurrence SelectWord SetAutoIndent SetBlockType
 SetClipboardContents SetCursorWrap SetEncoding SetGoalColumn SetInsertSpaces SetLineAttribute
 SetLineEnding SetLineText SetModificationCharacter SetModificationLine SetModificationPosition
 SetOvertype SetPageSize SetPersistentBlock SetReadOnly SetSelectionAnchor SetSelectionBoundaries
 SetSelectionHead SetSelections SetSyntaxRules SetTabSize SetTagAtLine SetText SetWordDelimiters Snapshot
 SortLines StageSave StartBlock StartRecording StopRecording TrimTrailingWhitespace Undo UndoGroup
 UniqueLines UnloadPlugin UpdateBlock WatchContentChanges WriteToStream YankSelectionToClipboard
`;

const PLUGINS = `
 actions block clipboard cursors display file highlight indent lines lsp macros movement sandbox search
 selectOccurrences selections streams tags view wordSearch words
`;

const HOOKS = `
 actionChange afterChange afterSave beforeChange beforeSave command cursorsChange error externalChange
 parseSyntax reset selectionChange
`;

const OPTIONS = `
 autoIndent autosave blockType chunkSize clipboard create cursorWrap encoding insertSpaces journal
 lazyAbove lineEnding manualFlush mergeTyping nodeSize overtype pageSize persistentBlock plugins
 previewRecovery readOnly source spill spillAbove spillFolder syntaxLookback tabSize text undoLimit
 wordDelimiters
`;

const FIRST_NAMES = { function: FUNCTIONS, plugin: PLUGINS, hook: HOOKS, option: OPTIONS } as const;

type Sort = keyof typeof FIRST_NAMES;

const sets: Partial<Record<Sort, ReadonlySet<string>>> = {};

/** Whether a name was free in the first release. */
export function wasFree(sort: Sort, name: string): boolean {
  return !(sets[sort] ??= new Set(FIRST_NAMES[sort].split(/\s+/))).has(name);
}

/** Those of `Names` that were free in the first release. */
export type Free<Of extends Sort, Names> = Names extends string
  ? (typeof FIRST_NAMES)[Of] extends `${string} ${Names}${' ' | '\n'}${string}`
    ? never
    : Names
  : never;
