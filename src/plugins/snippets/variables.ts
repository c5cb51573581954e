// The variables that LSP names.
import type { TextBuffer } from '../../buffer/index.js';
import { WordScanner } from '../../kit/index.js';
import type { SnippetNode } from './parse.js';

/** What the `file` and `words` plugins add, if they are loaded. */
type Source = TextBuffer & {
  GetFileInfo?(): { readonly path: string | undefined };
  GetWordDelimiters?(): ConstructorParameters<typeof WordScanner>[1];
};

export function variableNames(nodes: readonly SnippetNode[]): string[] {
  return nodes.flatMap((node) => {
    if (typeof node === 'string') return [];
    return [...(typeof node.id === 'string' ? [node.id] : []), ...variableNames(node.children ?? [])];
  });
}

/** A variable's value at the cursor: `''` if it has none now, and nothing if the name is unknown. */
export function standardVariable(buffer: Source, name: string, selected: () => string): string | undefined {
  const path = buffer.GetFileInfo?.().path ?? '';
  const nameStart = path.search(path.startsWith('/') ? /[^/]*$/ : /[^/\\]*$/);
  switch (name) {
    case 'TM_SELECTED_TEXT':
      return selected();
    case 'TM_CURRENT_LINE':
      return buffer.GetLineText();
    case 'TM_CURRENT_WORD':
      return currentWord(buffer);
    case 'TM_LINE_INDEX':
      return String(buffer.GetModificationLine());
    case 'TM_LINE_NUMBER':
      return String(buffer.GetModificationLine() + 1);
    case 'TM_FILEPATH':
      return path;
    case 'TM_DIRECTORY':
      return path.slice(0, Math.max(1, nameStart - 1));
    case 'TM_FILENAME':
      return path.slice(nameStart);
    case 'TM_FILENAME_BASE':
      return path.slice(nameStart).replace(/(?<=.)\.[^.]*$/, '');
  }
  return undefined;
}

function currentWord(buffer: Source): string {
  const offset = buffer.GetOffset(...buffer.GetModificationPosition());
  const scanner = new WordScanner(buffer, buffer.GetWordDelimiters?.());
  const word = scanner.wordAt(offset) ?? (offset > 0 ? scanner.wordAt(offset - 1) : undefined);
  return word ? buffer.GetText(...word) : '';
}
