import { check } from '../check.js';

/** What macros and other commands need to know about a command. An override keeps the traits that it does not set. */
export interface CommandTraits {
  /** The result that means failure and stops a macro: `'false'` (the default), `'undefined'` or `'never'`. */
  readonly fails?: 'false' | 'undefined' | 'never';
  /**
   * The index of an argument that names another command to run. This command then counts as failed when that
   * one does.
   */
  readonly runs?: number;
  /**
   * Marks the command as a search, and says which arguments hold its pattern and its options. A macro played
   * with `eachLine` adds `within` to the options.
   */
  readonly search?: {
    /** The index of the pattern. */
    readonly pattern: number;
    /** The index of the options. */
    readonly options: number;
  };
  /**
   * Whether `RunOnSelectedLines` may call the command with a range of lines. The default is true for your own
   * commands.
   */
  readonly takesLines?: boolean;
  /** Set this if the command changes something other than text. A `readOnly` script may then not call it. */
  readonly writes?: boolean;
  /**
   * With `false`, the command's edit is never merged into a run of typing, even if it looks like a keystroke.
   */
  readonly typing?: boolean;
}

const KNOWN = ['fails', 'runs', 'search', 'takesLines', 'writes', 'typing'] as const;

export function checkTraits(traits: CommandTraits, owner: string): void {
  const { fails, runs, search, takesLines, writes } = check.options(traits, `The traits of ${owner}`, KNOWN);
  if (fails !== undefined) check.oneOf(fails, `"fails" of ${owner}`, ['false', 'undefined', 'never']);
  if (runs !== undefined) check.index(runs, `"runs" of ${owner}`);
  if (takesLines !== undefined) check.boolean(takesLines, `"takesLines" of ${owner}`);
  if (writes !== undefined) check.boolean(writes, `"writes" of ${owner}`);
  if (traits?.typing !== undefined) check.boolean(traits.typing, `"typing" of ${owner}`);
  if (search === undefined) return;
  const { pattern, options } = check.options(search, `"search" of ${owner}`, ['pattern', 'options']);
  check.index(pattern, `"search.pattern" of ${owner}`);
  check.index(options, `"search.options" of ${owner}`);
}

// `false` from Undo and Redo is an answer, not a failure. The others never return it, and saying
// so keeps needless tests out of the scripts that are made from macros.
const NEVER_FAILING = `Undo Redo Insert InsertNewLine Backspace Replace ApplyChanges SelectAll Reset Delete
  DeleteLine DeleteSelection ClearLine ClearSelection SetText UpdateText SetLineText SetLineAttribute
  ClearLineAttribute BeginUndoGroup EndUndoGroup SetModificationPosition SetModificationLine
  SetModificationCharacter OffsetModificationPosition SetSelectionBoundaries SetSelectionAnchor
  SetSelectionHead AddRange SetRanges ClearRanges`.split(/\s+/);

const WRITING = `SetLineAttribute ClearLineAttribute MarkBufferAsEdited MarkBufferAsUnedited
  AddRange SetRanges ClearRanges`.split(/\s+/);

/** The traits of one of the engine's own functions. */
export function coreTraits(name: string): CommandTraits {
  return {
    ...(NEVER_FAILING.includes(name) && { fails: 'never' }),
    ...(WRITING.includes(name) && { writes: true }),
  };
}
