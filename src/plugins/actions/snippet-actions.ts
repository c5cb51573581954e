// Moving through a snippet's fields. The `snippets` plugin is optional, so these may never be enabled.
import { standard } from '../../buffer/index.js';
import type { Host } from './host.js';
import type { ActionDefinition } from './types.js';

type Command = 'NextSnippetField' | 'PreviousSnippetField' | 'EndSnippet';
type WithSnippets = Host & Partial<Record<Command | 'GetSnippetField', () => unknown>>;

/** The keys are not in the keymap, where they keep what they do when no snippet is active. */
const ROWS: readonly (readonly [id: string, label: string, key: string, command: Command])[] = [
  ['nextSnippetField', '~Next field', 'Tab', 'NextSnippetField'],
  ['previousSnippetField', '~Previous field', 'Shift+Tab', 'PreviousSnippetField'],
  ['endSnippet', '~End the snippet', 'Escape', 'EndSnippet'],
];

const COMMANDS_BY_KEY = new Map<string | undefined, Command>(
  ROWS.map(([, , key, command]) => [key, command]),
);

function isInSnippet(buffer: WithSnippets): boolean {
  return standard(buffer).GetSnippetField?.() !== undefined;
}

export function snippetActions(buffer: WithSnippets): ActionDefinition[] {
  return ROWS.map(([id, label, , command]) => ({
    id,
    label,
    group: 'snippet',
    enabled: () => isInSnippet(buffer),
    run: () => standard(buffer)[command]?.(),
  }));
}

/** Runs what a key means in an active snippet, and says whether it means anything there. */
export function pressInSnippet(buffer: WithSnippets, key: string | undefined): boolean {
  const command = COMMANDS_BY_KEY.get(key);
  if (!command || !isInSnippet(buffer)) return false;
  standard(buffer)[command]?.();
  return true;
}
