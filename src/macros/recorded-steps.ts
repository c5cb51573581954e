// Turns what was recorded into steps. In a macro each command is an undo step, while live several
// may have been one: a group, a script, a run of typing. A recorded `Undo` must take back the same.
import { groupsAfter, HISTORY_COMMANDS, isGroupCommand, versionOf } from './macro.js';
import type { MacroStep } from './macro.js';
import { encode } from './values.js';

/** A command, or an `UndoGroup` or a `Do` with what it did. */
export type Entry = (
  { readonly step: MacroStep } | { readonly inside: readonly Entry[]; readonly isScript: boolean }
) & {
  /** The revision after it, if it changed the text and was inside nothing. */
  readonly revision?: number;
};

const BEGIN: MacroStep = { command: 'BeginUndoGroup' };
const END: MacroStep = { command: 'EndUndoGroup' };

const commandOf = (entry: Entry): string => ('step' in entry ? entry.step.command : '');

function usesHistory(entry: Entry): boolean {
  return 'step' in entry ? HISTORY_COMMANDS.has(entry.step.command) : entry.inside.some(usesHistory);
}

export function stepsOf(entries: readonly Entry[]): MacroStep[] {
  return balanced(entries.some(usesHistory) ? groupedByRevision(entries) : entries.flatMap(flatten));
}

function flatten(entry: Entry): MacroStep[] {
  if ('step' in entry) return [entry.step];
  const steps = entry.inside.flatMap(flatten);
  // In a script `Undo` takes back one command, where in a group it would take back all so far.
  const needsOwnMacro =
    entry.isScript && (usesHistory(entry) || steps.some(({ command }) => command === 'Reset'));
  if (!needsOwnMacro) return [BEGIN, ...steps, END];
  return [{ command: 'PlayMacro', args: [encode({ version: versionOf(steps), steps: balanced(steps) })] }];
}

/** Puts one group around the entries that made each revision, in place of the groups that were called for. */
function groupedByRevision(recorded: readonly Entry[]): MacroStep[] {
  const entries = recorded.filter((entry) => !isGroupCommand(commandOf(entry)));
  const groups: MacroStep[][] = [];
  for (let first = 0, last = 0; first < entries.length; first = ++last) {
    const { revision } = entries[first];
    for (let next = first + 1; revision !== undefined && next < entries.length; next++) {
      if (entries[next].revision === revision) last = next;
      else if (entries[next].revision !== undefined) break;
    }
    if (last === first) {
      groups.push(flatten(entries[first]));
      continue;
    }
    // A `Redo` between two edits of one revision did nothing, but would split the group.
    const run = entries.slice(first, last + 1).filter((entry) => !HISTORY_COMMANDS.has(commandOf(entry)));
    groups.push([BEGIN], run.flatMap(flatten), [END]);
  }
  return groups.flat();
}

/** Leaves out the end of a group that began before the recording, or before a `Reset`. */
function balanced(steps: readonly MacroStep[]): MacroStep[] {
  let open = 0;
  return steps.filter(({ command }) => {
    const after = groupsAfter(command, open);
    open = Math.max(after, 0);
    return after >= 0;
  });
}
