// How far a pattern can move over text, told from the pattern alone and never too short.
import { ANY } from './parse.js';
import type { Group, Node, Tree } from './parse.js';

/** Up to `units` of text, all of whose characters match one of `sets`. */
export interface Span {
  readonly sets: readonly string[];
  readonly units: number;
}

/** Spans in text order. Any of them may be empty, so taking each as far as it goes gives the most. */
export type Reach = readonly Span[];

/** The part of a pattern that a node is in, going by the nearest lookaround. */
export type Part = 'match' | 'ahead' | 'behind';

/** No emoji sequence is longer. */
const LONGEST_PROPERTY_STRING = 64;

/** Each reference repeats the reach of its group, so a reach of more source than this is made simpler. */
const LARGEST_REFERRED_REACH = 256;
const SPAN_SIZE = 16;

export function unitsOf(reach: Reach): number {
  return reach.reduce((sum, { units }) => sum + units, 0);
}

function merged(reach: Reach, units: number): Reach {
  return reach.length === 0 ? [] : [{ sets: [...new Set(reach.flatMap(({ sets }) => sets))], units }];
}

/** Makes one span of each run of bounded ones. */
function compact(reach: Reach): Reach {
  const runs: Span[][] = [];
  let open = false;
  for (const span of reach) {
    const bounded = span.units < Infinity;
    if (open && bounded) runs[runs.length - 1].push(span);
    else runs.push([span]);
    open = bounded;
  }
  return runs.flatMap((run) => merged(run, unitsOf(run)));
}

/** The reach of those of `nodes` that are in one of `parts`. */
export function reachOf(tree: Tree, nodes: readonly Node[], parts: readonly Part[]): Reach {
  const ofGroup = (group: Group, part: Part, wanted: readonly Part[], referred: boolean): Reach => {
    const reaches = group.alternatives.map((sequence) =>
      sequence.flatMap((node) => ofNode(node, group.look ?? part, wanted, referred)),
    );
    const longest = reaches.reduce((most, reach) => Math.max(most, unitsOf(reach)), 0);
    return longest < Infinity ? merged(reaches.flat(), longest) : reaches.flat();
  };

  const ofNode = (node: Node, part: Part, wanted: readonly Part[], referred: boolean): Reach => {
    if (node.kind === 'group') return ofGroup(node, part, wanted, referred);
    if (node.kind === 'repeat') {
      const body = node.max === 0 ? [] : ofNode(node.body, part, wanted, referred);
      return node.max === 1 ? body : merged(body, unitsOf(body) * node.max);
    }
    if (node.kind === 'assertion' || !wanted.includes(part)) return [];
    if (node.kind === 'strings')
      return [{ sets: [ANY], units: node.source.length + LONGEST_PROPERTY_STRING }];
    if (node.kind === 'atom') return [{ sets: [tree.mixedCase ? ANY : node.source], units: 2 }];
    // References inside a group that is referred to may go round in a circle.
    if (referred) return [{ sets: [ANY], units: Infinity }];
    const reach = ofReferences.get(node.target) ?? ofReference(node.target);
    ofReferences.set(node.target, reach);
    return reach;
  };

  const ofReferences = new Map<number | string, Reach>();
  const ofReference = (target: number | string): Reach => {
    const reach = tree.captures
      .filter(({ name }, index) => target === name || target === index + 1)
      .flatMap(({ group }) => ofGroup(group, 'match', ['match'], true));
    const size = reach.reduce((sum, { sets }) => sum + sets.join('').length + SPAN_SIZE, 0);
    return size > LARGEST_REFERRED_REACH ? [{ sets: [ANY], units: unitsOf(reach) }] : reach;
  };

  return compact(nodes.flatMap((node) => ofNode(node, 'match', parts, false)));
}

/** The source for one character of a span. The lookahead keeps sets that overlap from being tried in turn. */
export function characterOf({ sets }: Span): string {
  return sets.length === 1 ? sets[0] : `(?:(?=${sets.join('|')})${ANY})`;
}
