import { Anchor, AnchorTree } from './anchor-tree.js';
import type { Placed } from './anchor-tree.js';

/**
 * A marker, or a cluster of those that a deletion pushed together. Only the outermost cluster is in
 * the tree; otherwise each later keystroke there would have to move, and remember, every one.
 */
export class MarkerAnchor extends Anchor {
  /** The cluster that it is in now. */
  cluster: MarkerAnchor | undefined = undefined;
  /** What a cluster was made of. History refers to clusters, so this always means the same markers. */
  members: MarkerAnchor[] | undefined = undefined;
  /** How many of the members are still in it, and whether any marker at all has left. */
  present: number = 0;
  broken: boolean = false;
  /** A marker is `removed` until the transaction ends, so that a rollback need only revive it. */
  status: 'live' | 'removed' | 'gone' = 'live';
  /** A short cut to a cluster further out, good for as long as none has lost a member. */
  shortCut: MarkerAnchor | undefined = undefined;
  shortCutTime: number = -1;
  /** How many markers it stood for when it was made. */
  size: number = 1;
  /** Its key when it was last worked out, good until markers next move. */
  knownKey: number = 0;
  knownAt: number = -1;

  constructor(readonly sticksRight: boolean) {
    super();
  }
}

export class Markers {
  private readonly leftSticking = new AnchorTree<MarkerAnchor>();
  private readonly rightSticking = new AnchorTree<MarkerAnchor>();
  private removed: MarkerAnchor[] = [];
  /** Grows whenever a cluster loses a member. */
  private time: number = 0;
  /** Grows whenever markers in the trees are shifted. */
  private shifts: number = 0;

  /**
   * No marker lies strictly between these two. Typing there only adds to `owed`, by which the markers
   * after it are moved when any is next looked at.
   */
  private gapStart: number = Infinity;
  private gapEnd: number = Infinity;
  private owed: number = 0;

  get isEmpty(): boolean {
    return !this.leftSticking.root && !this.rightSticking.root;
  }

  add(anchor: MarkerAnchor, offset: number): void {
    this.closeGap();
    this.treeOf(anchor).insert(anchor, offset);
    anchor.knownAt = -1;
  }

  remove(marker: MarkerAnchor): void {
    marker.status = 'removed';
    this.removed.push(marker);
  }

  /** Lets go of the removed markers. */
  sweep(): void {
    for (const marker of this.removed) if (marker.status === 'removed') this.drop(marker);
    this.removed = [];
  }

  /** Lets go of a marker that no rollback can revive. */
  drop(marker: MarkerAnchor): void {
    marker.status = 'gone';
    this.detach(marker);
  }

  /** Nothing after a reset. */
  offsetOf(marker: MarkerAnchor): number | undefined {
    this.closeGap();
    const outermost = marker.cluster ? this.outermostOf(marker) : marker;
    return outermost.inTree ? this.keyOf(outermost) : undefined;
  }

  /** Neighbours share most of their way to the root, so the keys of k of them cost O(log n + k). */
  private keyOf(anchor: MarkerAnchor): number {
    if (anchor.knownAt !== this.shifts) {
      anchor.knownKey = anchor.delta + (anchor.parent ? this.keyOf(anchor.parent) : 0);
      anchor.knownAt = this.shifts;
    }
    return anchor.knownKey;
  }

  private outermostOf(marker: MarkerAnchor): MarkerAnchor {
    const outward = (anchor: MarkerAnchor): MarkerAnchor =>
      (anchor.shortCutTime === this.time ? anchor.shortCut : anchor.cluster) as MarkerAnchor;
    let outermost = marker;
    while (outermost.cluster) outermost = outward(outermost);
    for (let anchor = marker; anchor !== outermost;) {
      const next = outward(anchor);
      anchor.shortCut = outermost;
      anchor.shortCutTime = this.time;
      anchor = next;
    }
    return outermost;
  }

  /** Drops every marker; `restore` brings them back. */
  takeAll(): Placed<MarkerAnchor>[] {
    const all = this.between(0, Infinity);
    for (const [anchor] of all) this.detach(anchor);
    return all;
  }

  between(from: number, to: number): Placed<MarkerAnchor>[] {
    this.closeGap();
    const found = this.leftSticking.between(from, to).concat(this.rightSticking.between(from, to));
    return found.map((placed) => (placed[0].broken ? this.renew(placed) : placed));
  }

  firstOffset(from: number): number {
    this.closeGap();
    return Math.min(this.leftSticking.firstKey(from), this.rightSticking.firstKey(from));
  }

  /**
   * Follows a change, and returns the markers whose old place its inverse could not work out.
   * `toRestore` is what the caller will pass to `restore` next.
   */
  map(
    from: number,
    to: number,
    inserted: number,
    toRestore?: readonly Placed<MarkerAnchor>[],
  ): Placed<MarkerAnchor>[] | undefined {
    if (!toRestore) return this.follow(from, to, inserted);
    const strays = this.straysOf(toRestore, from, to, inserted);
    const touched = this.follow(from, to, inserted);
    return strays.length > 0 ? strays.concat(touched ?? []) : touched;
  }

  /** After outside edits, undo may fetch a marker from beyond the text that it changes, or put one there. */
  private straysOf(
    toRestore: readonly Placed<MarkerAnchor>[],
    from: number,
    to: number,
    inserted: number,
  ): Placed<MarkerAnchor>[] {
    const strays: Placed<MarkerAnchor>[] = [];
    for (const [anchor, target] of toRestore) {
      const leaves = from === to && (target < from || target > from + inserted);
      for (const part of anchor.broken ? wholeParts(anchor, () => true) : [anchor]) {
        const now = this.offsetOf(part);
        if (now !== undefined && (leaves || now < from || now > to)) strays.push([part, now]);
      }
    }
    return strays;
  }

  private follow(from: number, to: number, inserted: number): Placed<MarkerAnchor>[] | undefined {
    if (from <= this.gapStart || to >= this.gapEnd + this.owed) {
      this.gapEnd = this.firstOffset(from);
      if (this.gapEnd <= to) return this.mapNearMarkers(from, to, inserted);
      this.gapStart = Math.max(this.leftSticking.lastKey(from), this.rightSticking.lastKey(from));
    }
    this.owed += inserted - (to - from);
    return undefined;
  }

  private closeGap(): void {
    if (this.owed !== 0) {
      this.shifts++;
      this.leftSticking.shift(this.gapEnd, this.owed);
      this.rightSticking.shift(this.gapEnd, this.owed);
    }
    this.owed = 0;
    this.gapStart = Infinity;
  }

  private mapNearMarkers(from: number, to: number, inserted: number): Placed<MarkerAnchor>[] | undefined {
    const touched = from < to ? this.between(from, to) : undefined;
    if (touched) for (const [anchor] of touched) this.detach(anchor);
    const growth = inserted - (to - from);
    this.shifts++;
    this.leftSticking.shift(to + 1, growth);
    this.rightSticking.shift(to, growth);
    if (touched) this.regroup(touched, from, to, inserted);
    return touched;
  }

  restore(placed: readonly Placed<MarkerAnchor>[]): void {
    for (const [anchor, offset] of placed) {
      const parts = anchor.broken ? wholeParts(anchor, () => true) : undefined;
      for (const part of parts ?? []) this.detach(part);
      this.detach(anchor);
      if (parts) fill(anchor, parts);
      if (!isGone(anchor)) this.add(anchor, offset);
    }
  }

  /** A broken cluster still stands for the markers that left it, so those that stayed get a new one. */
  private renew([broken, offset]: Placed<MarkerAnchor>): Placed<MarkerAnchor> {
    const parts = wholeParts(broken, (member, cluster) => member.cluster === cluster);
    for (const part of parts) this.detach(part);
    const cluster = fill(new MarkerAnchor(broken.sticksRight), parts);
    this.add(cluster, offset);
    return [cluster, offset];
  }

  /** Puts the markers of a replaced range at its two ends, one anchor to an end and a side. */
  private regroup(touched: Placed<MarkerAnchor>[], from: number, to: number, inserted: number): void {
    const groups: MarkerAnchor[][] = [];
    for (const [anchor, old] of touched) {
      const atEnd = inserted > 0 && (old === to || (old > from && anchor.sticksRight));
      (groups[(atEnd ? 2 : 0) + (anchor.sticksRight ? 1 : 0)] ??= []).push(anchor);
    }
    groups.forEach((group, index) => {
      const anchor = group.length === 1 ? group[0] : fill(new MarkerAnchor(group[0].sticksRight), group);
      this.add(anchor, index < 2 ? from : from + inserted);
    });
  }

  /** Takes an anchor out of the tree or its cluster, and so too each cluster that this leaves empty. */
  private detach(anchor: MarkerAnchor): void {
    // A marker that is gone is never put back, so its clusters need not be rebuilt for it.
    for (
      let outer = anchor.cluster;
      outer && !outer.broken && anchor.status !== 'gone';
      outer = outer.cluster
    ) {
      outer.broken = true;
    }
    for (let { cluster } = anchor; cluster; anchor = cluster, { cluster } = anchor) {
      this.time++;
      anchor.cluster = undefined;
      if (--cluster.present > 0) return;
    }
    if (anchor.inTree) this.treeOf(anchor).remove(anchor);
  }

  private treeOf(anchor: MarkerAnchor): AnchorTree<MarkerAnchor> {
    return anchor.sticksRight ? this.rightSticking : this.leftSticking;
  }
}

function fill(cluster: MarkerAnchor, members: MarkerAnchor[]): MarkerAnchor {
  cluster.size = 0;
  for (const member of members) {
    member.cluster = cluster;
    cluster.size += member.size;
  }
  cluster.members = members;
  cluster.present = members.length;
  cluster.broken = false;
  return cluster;
}

function isGone({ members, present, status }: MarkerAnchor): boolean {
  return members ? present === 0 : status === 'gone';
}

/** The markers and unbroken clusters that a broken cluster was made of, as far as they are `wanted`. */
function wholeParts(
  broken: MarkerAnchor,
  wanted: (member: MarkerAnchor, cluster: MarkerAnchor) => boolean,
): MarkerAnchor[] {
  const parts: MarkerAnchor[] = [];
  const open = [broken];
  for (let cluster = open.pop(); cluster; cluster = open.pop()) {
    for (const member of cluster.members ?? []) {
      if (!wanted(member, cluster)) continue;
      if (member.broken) open.push(member);
      else if (!isGone(member)) parts.push(member);
    }
  }
  return parts;
}
