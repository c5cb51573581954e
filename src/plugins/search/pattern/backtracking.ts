// An upper bound on a pattern's backtracking. Watching a match for a timeout costs more than most
// matches do, so only those that could take long are watched.
import type { Node, Repeat } from './parse.js';

/** On `n` units of text there are at most `factor * n ** degree` ways to try a pattern at one offset. */
export interface Ways {
  readonly factor: number;
  readonly degree: number;
}

const ONE_WAY: Ways = { factor: 1, degree: 0 };

/** What comes after a node: another, the end of the pattern, or something not known. */
type Next = Node | 'end' | undefined;

/** Whether giving characters back can never help, as in `\d+ `. */
function neverGivesBack({ body }: Repeat, next: Next, flags: string | undefined): boolean {
  if (next === 'end') return true;
  if (flags === undefined || body.kind !== 'atom' || next?.kind !== 'atom' || !next.literal) return false;
  return !new RegExp(body.source, flags).test(next.literal);
}

function waysOfRepeat(node: Repeat, next: Next, flags: string | undefined): Ways {
  const { min, max } = node;
  const body = waysOf(node.body, flags, undefined);
  if (body.factor > 1 || body.degree > 0) {
    if (max === Infinity) return { factor: Infinity, degree: 0 };
    return { factor: (body.factor + 1) ** max, degree: body.degree * max };
  }
  if (neverGivesBack(node, next, flags)) return ONE_WAY;
  return max === Infinity ? { factor: 1, degree: 1 } : { factor: max - min + 1, degree: 0 };
}

/** `flags` are left out where they do not hold for the whole pattern. */
export function waysOf(node: Node, flags: string | undefined, next: Next): Ways {
  if (node.kind === 'repeat') return waysOfRepeat(node, next, flags);
  if (node.kind === 'strings') return { factor: node.source.length, degree: 0 };
  if (node.kind !== 'group') return ONE_WAY;
  // A lookbehind runs from right to left, so what is written next is not what is tried next.
  if (node.look === 'behind') flags = undefined;
  const last = node.look ? undefined : next;
  const total = { factor: 0, degree: 0 };
  for (const nodes of node.alternatives) {
    const ways = nodes.map((each, index) => waysOf(each, flags, nodes[index + 1] ?? last));
    total.factor += ways.reduce((product, { factor }) => product * factor, 1);
    total.degree = Math.max(
      total.degree,
      ways.reduce((sum, { degree }) => sum + degree, 0),
    );
  }
  return total;
}
