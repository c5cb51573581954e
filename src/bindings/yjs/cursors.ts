// Shares the buffer's cursor through Yjs awareness, and keeps the other users' as ranges.
import * as Y from 'yjs';
import { SelectionSet, standard } from '../../browser.js';
import type { RangeRequest } from '../../browser.js';
import type { Host } from '../shared/connection.js';

/** What the binding needs of an `Awareness` from `y-protocols`. */
export interface Awareness {
  /** The number of this client. */
  readonly clientID: number;
  /** Every client's state. */
  getStates(): Map<number, Record<string, unknown>>;
  /** This client's state. */
  getLocalState(): Record<string, unknown> | null;
  /** Replaces this client's state. */
  setLocalState(state: Record<string, unknown> | null): void;
  /** Adds a listener. */
  on(name: 'change', listener: () => void): unknown;
  /** Removes a listener. */
  off(name: 'change', listener: () => void): unknown;
}

const LAYER = 'yjs';

/** y-codemirror keeps a cursor in the first of these fields, and y-monaco in the second. */
const FIELDS = ['cursor', 'selection'] as const;

interface SharedCursor {
  readonly anchor: object;
  readonly head: object;
}

/** Programs also keep other things under those names, such as the place of the mouse. */
function isCursor(value: unknown): value is SharedCursor {
  const { anchor, head } = (value ?? {}) as Partial<SharedCursor>;
  return [anchor, head].every(
    (end) => typeof end === 'object' && end !== null && ('item' in end || 'tname' in end || 'type' in end),
  );
}

export class Cursors {
  private shared: SharedCursor | undefined;

  constructor(
    private readonly awareness: Awareness,
    private readonly ytext: Y.Text,
  ) {}

  /** To be called while the buffer and the shared text are equal. */
  update(host: Host): void {
    const set = SelectionSet.focused(host);
    const { anchor, head } = set.get()[set.primaryIndex];
    const own = {
      anchor: Y.createRelativePositionFromTypeIndex(this.ytext, anchor),
      head: Y.createRelativePositionFromTypeIndex(this.ytext, head),
    };
    this.showOthers(host);
    if (JSON.stringify(own) !== JSON.stringify(this.shared)) this.share(own);
  }

  withdraw(): void {
    if (this.shared) this.share(undefined);
  }

  clear(host: Host): void {
    standard(host).ClearRanges(LAYER);
  }

  private share(cursor: SharedCursor | undefined): void {
    const state = this.awareness.getLocalState();
    const last = this.shared;
    this.shared = state ? cursor : undefined;
    if (!state) return;
    // A cursor in another text of the document is replaced, but is not this binding's to withdraw.
    const isFree = (value: unknown): boolean => (cursor ? !value || isCursor(value) : value === last);
    const fields = FIELDS.filter((name) => isFree(state[name])).map((name) => [name, cursor ?? null]);
    this.awareness.setLocalState({ ...state, ...Object.fromEntries(fields) });
  }

  private showOthers(host: Host): void {
    const ranges: RangeRequest[] = [];
    for (const [clientID, state] of this.awareness.getStates()) {
      const cursor =
        clientID === this.awareness.clientID ? undefined : FIELDS.map((name) => state[name]).find(isCursor);
      const anchor = cursor && this.offsetOf(cursor.anchor);
      const head = cursor && this.offsetOf(cursor.head);
      if (anchor === undefined || head === undefined) continue;
      const [from, to] = [anchor, head]
        .sort((a, b) => a - b)
        .map((end) => host.GetOffset(...host.GetPosition(end)));
      const style = from === to ? 'remote-cursor' : 'remote-selection';
      ranges.push({ from, to, style, data: { clientID, user: state.user, backward: head < anchor } });
    }
    const describe = (list: readonly Partial<RangeRequest>[]): string =>
      String(list.map(({ from, to, style, data }) => JSON.stringify([from, to, style, data])).sort());
    if (describe(ranges) !== describe(standard(host).GetRanges({ layer: LAYER })))
      standard(host).SetRanges(LAYER, ranges);
  }

  /** Nothing for a position in another text, or in text that has not arrived yet. */
  private offsetOf(json: object): number | undefined {
    const { ytext } = this;
    const doc = ytext.doc as Y.Doc;
    try {
      const relative = Y.createRelativePositionFromJSON(json);
      // Yjs would create a shared type of any name that a peer sends.
      if (relative.tname !== null && doc.share.get(relative.tname) !== (ytext as unknown)) return undefined;
      const position = Y.createAbsolutePositionFromRelativePosition(relative, doc);
      return position?.type === (ytext as unknown) ? position?.index : undefined;
    } catch {
      // A peer's malformed state must not end this binding.
      return undefined;
    }
  }
}
