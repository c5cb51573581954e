import type { ChangeSet, OffsetSelection, SelectionSet } from '../../browser.js';

/** All the cursors of an editor, in text order. */
export interface Selections {
  readonly list: readonly OffsetSelection[];
  readonly primary: number;
}

export const startOf = ({ anchor, head }: OffsetSelection): number => Math.min(anchor, head);
export const endOf = ({ anchor, head }: OffsetSelection): number => Math.max(anchor, head);

export function selectionsOf(set: SelectionSet): Selections {
  return { list: set.get(), primary: set.primaryIndex };
}

export function sameSelections(a: Selections, b: Selections | undefined): boolean {
  if (a.primary !== b?.primary || a.list.length !== b.list.length) return false;
  return a.list.every((each, at) => {
    const other = b.list[at];
    return (
      each.anchor === other.anchor &&
      each.head === other.head &&
      each.anchorPastEnd === other.anchorPastEnd &&
      each.headPastEnd === other.headPastEnd
    );
  });
}

export function mapSelections({ list, primary }: Selections, changes: ChangeSet): Selections {
  return {
    list: list.map(({ anchor, head }) => ({
      anchor: changes.mapOffset(anchor),
      head: changes.mapOffset(head),
    })),
    primary,
  };
}
