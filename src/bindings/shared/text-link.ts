// Keeps a buffer and another holder of text, the peer, equal. Either may change while the other
// cannot be written to, so changes wait here and are mapped over each other:
//
//                  toBuffer
//    common text ───────────▶ the peer's text
//         │ toPeer                  │ toPeer, mapped
//         ▼                         ▼
//    the buffer's text ─────▶ the same text again
//              toBuffer, mapped
import { ChangeSet, removeTap, TextBuffer, VipbufError } from '../../browser.js';
import type { ChangeEvent, Snapshot } from '../../browser.js';
import { Connection, NAME } from './connection.js';

/** How often the two sides may answer each other's changes before the binding gives up. */
const MAX_SYNC_ROUNDS = 100;

export const NO_CHANGES: ChangeSet = ChangeSet.of([]);

/** The other side of a link: an editor, or a shared text. */
export interface Peer {
  text(): string;
  length(): number;
  /** Puts a stand-in of the same length in place of each character that the peer cannot hold. */
  toPeer?(text: string): string;
  /** Turns stand-ins in the peer's new text back. */
  fromPeer?(text: string): string;
  /** Whether the peer's text is the one to keep if the two differ at the start. */
  leads(): boolean;
  /** Whether the peer has reported every change that it holds. */
  canRead(): boolean;
  /** Is called before the peer is read or changed. */
  prepare?(): void;
  /** Whether the peer may be changed now. */
  canShow(): boolean;
  /**
   * Makes the peer's changes in the buffer, in at most one transaction. If the buffer refuses them or
   * does something else, the link corrects the peer. `unshown` is what the peer lacks besides.
   */
  write(changes: ChangeSet, unshown: ChangeSet): void;
  /** Gives the buffer the peer's cursors. */
  writeCursors?(unshown: ChangeSet): void;
  /** Makes the buffer's changes in the peer, and updates its cursors and ranges. There may be no changes. */
  show(changes: ChangeSet): void;
  /** Stops listening to the peer. */
  detach(): void;
  /** Removes what the binding has put in the buffer. It may run commands. */
  cleanUp(): void;
}

function splitsPair(text: Snapshot, offset: number): boolean {
  if (offset === 0 || offset >= text.GetLength()) return false;
  return (text.GetText(offset - 1, offset + 1).codePointAt(0) as number) > 0xffff;
}

export class TextLink {
  readonly connection: Connection;
  private toBuffer: ChangeSet = NO_CHANGES;
  private toPeer: ChangeSet = NO_CHANGES;
  /** The peer's text as last known is `base` with `sinceBase` applied. There is none before the start. */
  private base: Snapshot | undefined;
  private sinceBase: ChangeSet = NO_CHANGES;
  private mustDiff: boolean = false;
  /** Takes the event of the link's own write. */
  private onOwnChange: ((event: ChangeEvent) => void) | undefined;
  private stopObserving: (() => void) | undefined;
  private isSyncing: boolean = false;
  private mustRepeat: boolean = false;
  private closed: boolean = false;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly peer: Peer,
  ) {
    this.connection = Connection.of(buffer);
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** Starts the link. If that fails at once, the error is thrown and nothing stays bound. */
  open(): void {
    this.connection.join(this.close);
    this.buffer.hooks.afterChange.tap(NAME, this.sync);
    try {
      this.syncOrThrow();
    } catch (error) {
      this.close();
      throw error;
    }
  }

  readonly close = (): void => {
    if (this.closed) return;
    this.closed = true;
    this.stopObserving?.();
    removeTap(this.buffer.hooks.afterChange, this.sync);
    this.peer.detach();
    this.connection.whenIdle(() => {
      this.peer.cleanUp();
      this.connection.leave(this.close);
    });
  };

  /** Notes changes that the peer has made. It is safe to call at any time; `sync` passes them on. */
  receive(changes: ChangeSet): void {
    const { base, peer } = this;
    if (!base || this.mustDiff) return;
    // The buffer never splits a surrogate pair, and Yjs rewrites both halves without saying so.
    const maySplitPair =
      [...this.sinceBase].some(({ insert }) => /[\ud800-\udfff]/.test(insert)) ||
      [...this.sinceBase.compose(changes)].some(
        ({ from, to }) => splitsPair(base, from) || splitsPair(base, to),
      );
    if (maySplitPair) this.mustDiff = true;
    else this.queue(peer.fromPeer ? this.withoutStandIns(changes) : changes);
  }

  /** Notes that the peer has changed in a way that it cannot describe. Finding out how is O(n). */
  receiveUnknown(): void {
    this.mustDiff = true;
  }

  /** Brings both sides up to date, now or as soon as they are free. A failure ends the link and is reported. */
  readonly sync = (): void => {
    try {
      this.syncOrThrow();
    } catch (error) {
      this.connection.report(error);
      this.close();
    }
  };

  private syncOrThrow(): void {
    this.mustRepeat = true;
    if (this.isSyncing) return;
    this.isSyncing = true;
    try {
      for (let round = 0; this.mustRepeat && !this.closed; round++) {
        if (round === MAX_SYNC_ROUNDS) {
          throw new VipbufError(
            'TOO_LARGE',
            'The buffer and what it is bound to kept editing in response to each other, so they are now unbound. ' +
              'Make the listeners stop once the text is right, and bind them again.',
          );
        }
        this.mustRepeat = false;
        if (!this.exchange()) return this.connection.retry(this.sync);
      }
    } finally {
      this.isSyncing = false;
    }
  }

  /** One round in each direction. Returns false if a side is not free. */
  private exchange(): boolean {
    const { peer, connection, buffer } = this;
    if (!connection.isIdle() || !peer.canRead()) return false;
    peer.prepare?.();
    if (!this.base) this.start();
    if (this.mustDiff) this.diff();
    if (!this.toBuffer.isEmpty) {
      this.write();
      // Listeners have run, and may have changed either side.
      this.mustRepeat = true;
      return true;
    }
    peer.writeCursors?.(this.toPeer);
    if (this.mustRepeat) return true;
    if (!peer.canShow()) return false;
    const changes = this.toPeer;
    if (changes.isEmpty && peer.length() !== buffer.GetLength()) {
      this.start();
      return (this.mustRepeat = true);
    }
    this.toPeer = this.sinceBase = NO_CHANGES;
    this.base = buffer.Snapshot();
    peer.show(changes);
    // The next round checks that the peer took them as they were.
    if (!changes.isEmpty) this.mustRepeat = true;
    return true;
  }

  private start(): void {
    const { buffer, peer } = this;
    this.stopObserving ??= this.connection.context.observe((event) => {
      if (this.onOwnChange) this.onOwnChange(event);
      else this.toPeer = this.toPeer.compose(event.changeSet);
    });
    this.toBuffer = this.toPeer = this.sinceBase = NO_CHANGES;
    this.mustDiff = peer.leads();
    if (this.mustDiff) this.base = buffer.Snapshot();
    else {
      const text = peer.text();
      this.base = new TextBuffer({ text }).Snapshot();
      this.toPeer = ChangeSet.between(text, buffer.GetText());
    }
  }

  private diff(): void {
    this.mustDiff = false;
    const known = this.sinceBase.apply((this.base as Snapshot).GetText());
    this.queue(this.withoutStandIns(ChangeSet.between(this.withStandIns(known), this.peer.text())));
  }

  private queue(changes: ChangeSet): void {
    this.toBuffer = this.toBuffer.compose(changes);
    this.sinceBase = this.sinceBase.compose(changes);
  }

  private write(): void {
    const { buffer } = this;
    const wanted = this.toBuffer.map(this.toPeer);
    const unshown = this.toPeer.map(this.toBuffer, true);
    const before = buffer.Snapshot();
    this.toBuffer = NO_CHANGES;
    /** `missing` would turn the buffer's text into the one that the peer expects. */
    const settle = (missing: ChangeSet): void => {
      this.onOwnChange = undefined;
      const real = [...missing].filter(
        ({ from, to, insert }) => insert.length !== to - from || insert !== buffer.GetText(from, to),
      );
      this.toPeer = real.length === 0 ? unshown : unshown.compose(ChangeSet.of(real).invert(buffer));
    };
    this.onOwnChange = ({ changeSet }): void => settle(changeSet.invert(before).compose(wanted));
    this.peer.write(wanted, unshown);
    if (this.onOwnChange as unknown) settle(wanted);
  }

  private withStandIns(text: string): string {
    return this.peer.toPeer?.(text) ?? text;
  }

  private withoutStandIns(changes: ChangeSet): ChangeSet {
    return ChangeSet.of(
      Array.from(changes, ({ from, to, insert }) => ({
        from,
        to,
        insert: this.peer.fromPeer?.(insert) ?? insert,
      })),
    );
  }
}
