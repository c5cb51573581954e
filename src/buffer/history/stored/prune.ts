import type { Revision } from '../revision.js';

export interface Pruned {
  readonly root: Revision;
  /** The steps below the root that are kept, oldest first. */
  readonly steps: Revision[];
  /** How many of them lead from the root to the current revision. */
  readonly depth: number;
}

/**
 * The newest part of a tree that fits a budget. It grows from the current revision: first what can be redone,
 * then one step back and the branches that leave from there, and so on. Branches get at most half of the budget.
 */
export function prune(current: Revision, budget: number, costOf: (step: Revision) => number): Pruned {
  const steps: Revision[] = [];
  let left = budget;
  let leftForBranches = budget / 2;
  const keepBranches = (top: Revision, except: Revision | undefined): void => {
    const open = [top];
    for (let parent = open.pop(); parent; parent = open.pop()) {
      for (let child = parent.child; child; child = child.sibling) {
        const cost = child === except ? Infinity : costOf(child);
        if (cost > Math.min(left, leftForBranches)) continue;
        left -= cost;
        leftForBranches -= cost;
        steps.push(child);
        open.push(child);
      }
    }
  };
  let root = current;
  let depth = 0;
  keepBranches(root, undefined);
  for (; root.parent; root = root.parent, depth++) {
    left -= costOf(root);
    if (left < 0) break;
    steps.push(root);
    keepBranches(root.parent, root);
  }
  return { root, steps: steps.sort((one, other) => one.id - other.id), depth };
}
