// Puts a snippet's text at every cursor.
import { SelectionSet, standard } from '../../buffer/index.js';
import { indentationOf, isSelectionLeftBehind, spacesBetween } from '../../kit/index.js';
import { Expansion } from './expand.js';
import type { Fields, Surroundings } from './expand.js';
import type { Context, Host } from './host.js';
import { parseSnippet } from './parse.js';
import { cursorOffset } from './tracking.js';
import { standardVariable, variableNames } from './variables.js';

/** The options of `InsertSnippet`. */
export interface SnippetOptions {
  /** Values of variables by name. They add to the standard ones, or replace them. */
  readonly variables?: Readonly<Record<string, string>> | undefined;
  /** With `false`, the snippet's later lines are not indented to match the cursor's line. */
  readonly indent?: boolean | undefined;
}

function hasSelection(buffer: Host): boolean {
  return !buffer.IsSelectionEmpty() && !isSelectionLeftBehind(buffer);
}

/** Deletes the selection, fills the space up to a cursor past the end of its line, and returns the cursor's offset. */
function makeRoom(buffer: Host): number {
  if (hasSelection(buffer)) buffer.DeleteSelection();
  const offset = cursorOffset(buffer);
  const padding = spacesBetween(buffer.GetPosition(offset)[1], buffer.GetModificationPosition()[1]);
  buffer.Replace(offset, offset, padding);
  return offset + padding.length;
}

function indentationAt(buffer: Host, offset: number): Surroundings['indentation'] {
  const [line, character] = buffer.GetPosition(offset);
  const { insertSpaces, indentSize } = standard(buffer).GetIndentation();
  const level = insertSpaces ? ' '.repeat(indentSize) : '\t';
  return { base: indentationOf(buffer, line).slice(0, character), level };
}

/** Adds the fields to `into`, and returns the site of the primary cursor. */
export function insertAtCursors(
  { budget }: Context,
  buffer: Host,
  template: string,
  { variables: given = {}, indent = true }: SnippetOptions,
  into: Fields,
): number {
  const nodes = parseSnippet(template, budget);
  const names = [...new Set(variableNames(nodes))];
  const selected = (): string => (hasSelection(buffer) ? buffer.GetSelectionText() : '');
  const valueOf = (name: string): string | undefined =>
    Object.hasOwn(given, name) ? given[name] : standardVariable(buffer, name, selected);
  const set = SelectionSet.focused(buffer);
  const firstSite = (into.fields.at(-1)?.site ?? -1) + 1;
  const primarySite = firstSite + set.primaryIndex;
  // All variables are read first, so that no cursor sees what another has inserted.
  const variables: Surroundings['variables'][] = [];
  set.forEach(() => variables.push(new Map(names.map((name) => [name, valueOf(name)]))));
  set.forEach((index) => {
    const offset = makeRoom(buffer);
    const indentation = indent ? indentationAt(buffer, offset) : undefined;
    const expansion = new Expansion(nodes, { variables: variables[index], indentation, budget });
    buffer.Replace(offset, offset, expansion.layOut(into, offset, firstSite + index));
  });
  return primarySite;
}
