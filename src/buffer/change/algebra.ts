// Composing and mapping lists of changes. It works on any kind of text that has a length, so that
// history can use it on lengths alone.

/** One change of a list. The list is in text order, and all its offsets are those of the text before. */
export interface Part<Text> {
  readonly from: number;
  readonly to: number;
  readonly insert: Text;
}

/** What the algebra needs of the inserted text. */
export interface TextKind<Text> {
  readonly empty: Text;
  length(text: Text): number;
  slice(text: Text, from: number, to: number): Text;
  join(first: Text, second: Text): Text;
}

export type Side = 'left' | 'right';

/**
 * Writes a list from left to right. Each part is an insertion followed by a deletion. An insertion
 * after a deletion starts a new part, so that it keeps its place if someone else inserts between the two.
 */
export class PartWriter<Text> {
  readonly parts: Part<Text>[] = [];
  private offset: number = 0;
  private last: { from: number; to: number; insert: Text } | undefined = undefined;

  constructor(private readonly kind: TextKind<Text>) {}

  keep(length: number): void {
    this.offset += length;
  }

  insert(text: Text): void {
    const { last, offset } = this;
    if (this.kind.length(text) === 0) return;
    if (last?.from === offset) last.insert = this.kind.join(last.insert, text);
    else this.parts.push((this.last = { from: offset, to: offset, insert: text }));
  }

  remove(length: number): void {
    const { last, offset } = this;
    if (length === 0) return;
    this.offset += length;
    if (last?.to === offset) last.to = this.offset;
    else this.parts.push((this.last = { from: offset, to: this.offset, insert: this.kind.empty }));
  }

  /** Adds a change that starts at or after the end of the last. */
  add(from: number, to: number, insert: Text): void {
    this.offset = from;
    this.insert(insert);
    this.remove(to - from);
  }
}

/** Reads a list as steps that keep, insert or remove text. After the last part it keeps for ever. */
class PartReader<Text> {
  step: 'keep' | 'insert' | 'remove' = 'remove';
  /** How much of the step is left. */
  left: number = 0;
  private index: number = -1;

  constructor(
    private readonly parts: readonly Part<Text>[],
    private readonly kind: TextKind<Text>,
  ) {
    this.advance(0);
  }

  get done(): boolean {
    return this.index >= this.parts.length;
  }

  /** How much the part being read removes. */
  get removes(): number {
    const { from, to } = this.parts[this.index];
    return to - from;
  }

  /** The next so many units of the text being inserted. */
  text(length: number): Text {
    const { insert } = this.parts[this.index];
    const whole = this.kind.length(insert);
    const start = whole - this.left;
    return length === whole ? insert : this.kind.slice(insert, start, start + length);
  }

  advance(length: number): void {
    const { parts } = this;
    for (this.left -= length; this.left === 0;) {
      if (this.step === 'keep') {
        this.step = 'insert';
        this.left = this.kind.length(parts[this.index].insert);
      } else if (this.step === 'insert') {
        this.step = 'remove';
        this.left = this.removes;
      } else {
        const end = this.index < 0 ? 0 : parts[this.index].to;
        this.step = 'keep';
        this.left = ++this.index < parts.length ? parts[this.index].from - end : Infinity;
      }
    }
  }
}

/** One list that does what `first` and then `second` do. */
export function compose<Text>(
  first: readonly Part<Text>[],
  second: readonly Part<Text>[],
  kind: TextKind<Text>,
): Part<Text>[] {
  const a = new PartReader(first, kind);
  const b = new PartReader(second, kind);
  const out = new PartWriter(kind);
  while (!a.done || !b.done) {
    // Text typed where text was deleted takes its place. A replacement stays with the text that it replaces.
    if (b.step === 'insert' && (a.step !== 'remove' || b.removes === 0)) {
      out.insert(b.text(b.left));
      b.advance(b.left);
    } else if (a.step === 'remove') {
      out.remove(a.left);
      a.advance(a.left);
    } else {
      const length = Math.min(a.left, b.left);
      if (a.step === 'keep') out[b.step === 'keep' ? 'keep' : 'remove'](length);
      else if (b.step === 'keep') out.insert(a.text(length));
      a.advance(length);
      b.advance(length);
    }
  }
  return out.parts;
}

/**
 * `own` as it applies after `other`, where both are against one text. Neither deletes what the other
 * inserts. Of two insertions at one offset, the one that replaces less comes first, then `own` if `before`.
 */
export function mapOver<Text, Other>(
  own: readonly Part<Text>[],
  kind: TextKind<Text>,
  other: readonly Part<Other>[],
  otherKind: TextKind<Other>,
  before: boolean,
): Part<Text>[] {
  const a = new PartReader(own, kind);
  const b = new PartReader(other, otherKind);
  const out = new PartWriter(kind);
  while (!a.done) {
    const tie = a.step === 'insert' && b.step === 'insert';
    const ownFirst = !tie || (a.removes === b.removes ? before : a.removes < b.removes);
    if (a.step === 'insert' && ownFirst) {
      out.insert(a.text(a.left));
      a.advance(a.left);
    } else if (b.step === 'insert') {
      out.keep(b.left);
      b.advance(b.left);
    } else {
      const length = Math.min(a.left, b.left);
      if (b.step === 'keep') out[a.step === 'keep' ? 'keep' : 'remove'](length);
      a.advance(length);
      b.advance(length);
    }
  }
  return out.parts;
}

/** One list for changes that apply one after the other. O(n log n), and O(n) if they go down the text. */
export function composeAll<Text>(
  sequence: readonly Part<Text>[],
  kind: TextKind<Text>,
  step?: () => void,
): Part<Text>[] {
  let lists: Part<Text>[][] = [];
  let out: PartWriter<Text> | undefined;
  let growth = 0;
  let end = 0;
  for (const { from, to, insert } of sequence) {
    step?.();
    if (!out || from <= end) {
      lists.push((out = new PartWriter(kind)).parts);
      growth = 0;
    }
    out.add(from - growth, to - growth, insert);
    end = from + kind.length(insert);
    growth += end - to;
  }
  while (lists.length > 1) {
    const paired: Part<Text>[][] = [];
    for (let at = 0; at < lists.length; at += 2) {
      for (let left = lists[at].length; step && left >= 0; left--) step();
      paired.push(at + 1 < lists.length ? compose(lists[at], lists[at + 1], kind) : lists[at]);
    }
    lists = paired;
  }
  return lists[0] ?? [];
}

/**
 * Where an offset goes that lies in or at the edge of a change from `from` to `to`, counted from the
 * start of the new text. The edges of replaced text keep their sides, as markers do.
 */
export function placeIn(offset: number, side: Side, from: number, to: number, inserted: number): number {
  if (from < to && (offset === from || offset === to)) return offset === from ? 0 : inserted;
  return side === 'left' ? 0 : inserted;
}
