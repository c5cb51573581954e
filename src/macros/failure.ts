// Which results stop a macro. The player and `toScript` both ask here, so they cannot disagree.

const NEVER_FAILING = [
  // Their `false` is an answer, not a failure.
  /^(Undo|Redo|FlipTagAtLine|ClearNamedTag|JoinLines)$/,
  // They return `false` when they are already there, as on an empty line.
  /^(Move|ExtendSelection)(Home|ToEndOfLine|ToTopOfBuffer|ToEndOfBuffer)$/,
  // These never return `false`. Naming them keeps a script free of needless tests.
  /^(Insert|InsertNewLine|InsertTab|Backspace|Replace|ReplaceAll|ApplyChanges|SelectAll|Reset|PlayMacro)$/,
  /^(Delete|DeleteLine|DeleteSelection|ClearLine|ClearSelection|SetText|SetLineText)$/,
  /^((Set|Clear)LineAttribute|(Begin|End)UndoGroup|Cut|Copy|Paste|DeleteToEndOfLine)$/,
  /^(SetModification(Position|Line|Character)|OffsetModificationPosition|SetSelection(Boundaries|Anchor|Head))$/,
];

/** These return a match, or nothing. */
const FINDING = /^Find(Next|Previous)?Occurrence(ForCurrentWord)?$/;

/** The result by which a command says that it failed, if it can. */
export function failureOf(
  command: string,
  args: readonly unknown[] = [],
): { readonly result: false | undefined } | undefined {
  if (command === 'RunAtEachSelection' && typeof args[0] === 'string') return failureOf(args[0]);
  if (NEVER_FAILING.some((names) => names.test(command))) return undefined;
  return { result: FINDING.test(command) ? undefined : false };
}
