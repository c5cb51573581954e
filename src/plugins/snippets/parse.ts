// LSP's snippet grammar. What does not fit it is plain text, as in the editors that servers are tested with.
import { VipbufError } from '../../buffer/index.js';
import type { Budget } from '../../buffer/index.js';
import { Scanner } from './scanner.js';
import { readTransform } from './transform.js';
import type { Transform } from './transform.js';

/** How deep placeholders may lie inside each other, or mirror each other. */
export const MAX_SNIPPET_NESTING = 100;
/** How many units a template may have. Parsing and indenting it take many bytes for each. */
export const MAX_SNIPPET_LENGTH = 2 ** 20;

/** A tab stop, which has a number, or a variable, which has a name. */
export interface Reference {
  readonly id: number | string;
  /** The placeholder or the default, if it has a colon or choices. */
  readonly children?: readonly SnippetNode[];
  readonly choices?: readonly string[];
  readonly transform?: Transform;
}

export type SnippetNode = string | Reference;

export function checkNesting(depth: number): void {
  if (depth <= MAX_SNIPPET_NESTING) return;
  throw new VipbufError(
    'TOO_LARGE',
    `The snippet's placeholders are nested over ${MAX_SNIPPET_NESTING} deep. Write a "$" that is meant as text as "\\$".`,
  );
}

export function parseSnippet(template: string, budget?: Budget): SnippetNode[] {
  if (template.length > MAX_SNIPPET_LENGTH) {
    throw new VipbufError(
      'TOO_LARGE',
      `The snippet has ${template.length} characters, but the limit is ${MAX_SNIPPET_LENGTH}. Pass long text in a variable, or use Insert.`,
    );
  }
  return readNodes(new Scanner(template.replaceAll('\r\n', '\n'), budget), 0);
}

/** Reads to the end of the template, or inside a placeholder up to its closing brace. */
function readNodes(scanner: Scanner, depth: number): SnippetNode[] {
  checkNesting(depth);
  const nodes: SnippetNode[] = [];
  for (;;) {
    const text = scanner.readText(depth > 0 ? '$}' : '$', '$}\\');
    if (text !== '') nodes.push(text);
    if (!scanner.skip('$')) return nodes;
    for (const node of readAfterDollar(scanner, depth)) nodes.push(node);
  }
}

function readAfterDollar(scanner: Scanner, depth: number): SnippetNode[] {
  const start = scanner.at;
  const braced = scanner.skip('{');
  const written = scanner.read(/\d+|[A-Za-z_]\w*/y);
  if (written !== undefined) {
    const id = /^\d/.test(written) ? Number(written) : written;
    if (!braced || scanner.skip('}')) return [{ id }];
    if (scanner.skip(':')) {
      const children = readNodes(scanner, depth + 1);
      return scanner.skip('}') ? [{ id, children }] : [`\${${written}:`, ...children];
    }
    if (scanner.skip('/')) {
      const transform = readTransform(scanner);
      if (transform) return [{ id, transform }];
    } else if (typeof id === 'number' && scanner.skip('|')) {
      const choices = readChoices(scanner);
      if (choices) return [{ id, choices, children: [choices[0]] }];
    }
  }
  scanner.at = start;
  return ['$'];
}

function readChoices(scanner: Scanner): readonly string[] | undefined {
  const choices: string[] = [];
  do choices.push(scanner.readText(',|', '$}\\,|'));
  while (scanner.skip(','));
  return scanner.skip('|}') ? Object.freeze(choices) : undefined;
}
