// A regex cannot say whether it ran into the end of its string, which a search over windows must know.
// So each part of the pattern is rewritten to succeed there as well:
//
//   /ab+c/  ->  /a(?:b+|$)(?:c|$)/
//
// This probe tries the same things in the same order until it touches the end of the window, and then
// matches up to that end. So a match that stops short of the end is the one that the whole text gives,
// and one that does not tells where to go on from with more text.
import { ANY, sourceOf } from './parse.js';
import type { Node, Tree } from './parse.js';
import { characterOf, reachOf } from './reach.js';
import type { Span } from './reach.js';

const LONGEST_COUNTED_SPAN = 256;

/** Goes as far as the span can, in one way only, so that failing costs no backtracking. */
function crossing(span: Span): string {
  if (span.units <= LONGEST_COUNTED_SPAN) return `(?:${ANY}|$){${span.units}}`;
  const character = characterOf(span);
  return `${character}*(?!${character})`;
}

/**
 * `first` says that nothing has been matched yet, so the end is not here. Such a node stays as it
 * is, which lets the engine skip ahead as fast as it does for the pattern itself.
 */
function probeOf(tree: Tree, node: Node, first: boolean): string {
  if (node.kind === 'atom' || node.kind === 'assertion') return first ? node.source : `(?:${node.source}|$)`;
  if (node.kind === 'repeat') {
    const { body, min, quantifier } = node;
    if (body.kind !== 'atom') return probeOf(tree, body, false) + quantifier;
    if (min === 0 || (min === 1 && first)) return sourceOf(node);
    return `(?:${sourceOf(node)}|${body.source}{0,${min - 1}}$)`;
  }
  if (node.kind === 'group' && !node.look) {
    const alternatives = node.alternatives.map((nodes) => {
      const firstTaker = nodes.findIndex(({ kind }) => kind !== 'assertion');
      return nodes.map((each, index) => probeOf(tree, each, first && index <= firstTaker)).join('');
    });
    return `${node.opening}${alternatives.join('|')})`;
  }
  // The rest cannot be rewritten from within, so they count as touching the end whenever they could.
  const reach = reachOf(tree, [node], ['match', 'ahead']);
  return `(?:${reach.map(crossing).join('')}$|${sourceOf(node)})`;
}

export function probeSource(tree: Tree): string {
  return probeOf(tree, tree.root, true);
}
