import { hasLoneSurrogate } from '../surrogates.js';
import type { Node, Tree } from './parse.js';
import { reachOf } from './reach.js';
import type { Reach } from './reach.js';

/** Text that every match holds, and how far before it a match can start. */
export interface RequiredLiteral {
  readonly literal: string;
  readonly before: Reach;
}

/** The nodes that every match goes through, in order. */
function flatten(node: Node): Node[] {
  const plain = node.kind === 'group' && !node.look && node.alternatives.length === 1;
  return plain ? node.alternatives[0].flatMap(flatten) : [node];
}

/** The longest literal in a pattern that heeds case. */
export function requiredLiteral(tree: Tree): RequiredLiteral | undefined {
  const nodes = flatten(tree.root);
  let best = { literal: '', start: 0 };
  for (let start = 0, end = 0; start < nodes.length; start = ++end) {
    let literal = '';
    for (let node; (node = nodes[end])?.kind === 'atom' && node.literal; end++) literal += node.literal;
    if (literal.length > best.literal.length && !hasLoneSurrogate(literal)) best = { literal, start };
  }
  if (best.literal === '') return undefined;
  return { literal: best.literal, before: reachOf(tree, nodes.slice(0, best.start), ['match']) };
}
