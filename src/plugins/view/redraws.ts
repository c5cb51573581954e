// Works out which views need drawing, and tells the host once for each.
import type { SyncHook } from 'tapable';
import { SelectionSet, VipbufError } from '../../buffer/index.js';
import type { PluginContext } from '../../buffer/index.js';
import type { Host } from './host.js';

/** How often in a row listeners may answer the event by changing a view again. */
const MAX_ROUNDS = 100;

/** What is known of one view. Only the view keeps it alive, so a view that was never closed can be collected. */
export interface Watched<View> {
  readonly view: View;
  readonly selections: SelectionSet;
  isOpen: boolean;
  isStale: boolean;
  /** It was drawn from inside a command, which may yet fail. */
  wasDrawnEarly: boolean;
  /** The settings that fire no event of their own, as they were last seen. */
  settings: string;
}

/** A host may have closed the set without its view. */
function blockTypeOf(selections: SelectionSet): string | undefined {
  try {
    return selections.blockType;
  } catch {
    return undefined;
  }
}

export class Redraws<View> {
  private refs: WeakRef<Watched<View>>[] = [];
  private sweepAt: number = 16;
  private readonly followed = new WeakSet<SelectionSet>();
  private started: boolean = false;
  private holds: number = 0;

  constructor(
    private readonly context: Omit<PluginContext, 'state' | 'local' | 'hooks' | 'replaced'>,
    private readonly buffer: Host & { GetOvertype?(): boolean },
    private readonly hook: SyncHook<[view: View]>,
  ) {}

  add(view: View, selections: SelectionSet): Watched<View> {
    const watched = { view, selections, isOpen: true, isStale: false, wasDrawnEarly: false, settings: '' };
    if (this.refs.length >= this.sweepAt) this.sweep();
    this.refs.push(new WeakRef(watched));
    if (this.started) this.follow(watched);
    return watched;
  }

  remove(watched: Watched<View>): void {
    watched.isOpen = false;
    this.sweep();
  }

  start(): void {
    if (this.started) return;
    this.started = true;
    const { context } = this;
    context.observe(() => this.note());
    context.onIdle(() => this.flush());
    for (const watched of this.open()) this.follow(watched);
  }

  mark(watched: Watched<View>): void {
    if (!this.started) return;
    watched.isStale = true;
    this.flushUnlessBusy();
  }

  markAll(): void {
    if (!this.started) return;
    this.note();
    this.flushUnlessBusy();
  }

  batch<T>(work: () => T): T {
    this.holds++;
    try {
      return work();
    } finally {
      this.holds--;
      if (this.started) this.flushUnlessBusy();
    }
  }

  private open(): Watched<View>[] {
    return this.refs.map((ref) => ref.deref()).filter((each): each is Watched<View> => each?.isOpen === true);
  }

  private sweep(): void {
    this.refs = this.refs.filter((ref) => ref.deref()?.isOpen);
    this.sweepAt = 2 * this.refs.length + 16;
  }

  private follow(watched: Watched<View>): void {
    const { selections } = watched;
    watched.settings = this.settingsOf(watched);
    watched.wasDrawnEarly = false;
    if (this.followed.has(selections)) return;
    this.followed.add(selections);
    const stop = selections.onChange(() => this.note(selections));
    if (selections === SelectionSet.shared(this.buffer)) this.context.onUnload(stop);
  }

  /** Notes that all views are out of date, or those with these cursors. The end of the command tells the host. */
  private note(selections?: SelectionSet): void {
    for (const each of this.open()) if (!selections || each.selections === selections) each.isStale = true;
  }

  private settingsOf({ selections }: Watched<View>): string {
    const { buffer } = this;
    const cursors = selections.hasFocus ? `focused ${buffer.GetBlockType()}` : blockTypeOf(selections);
    return `${buffer.GetTabSize()} ${buffer.IsReadOnly()} ${buffer.GetOvertype?.()} ${cursors}`;
  }

  /** The end of the command, or of its listeners, flushes anyway. */
  private flushUnlessBusy(): void {
    if (this.context.isIdle) this.flush();
  }

  private takeStale(): Watched<View>[] {
    return this.open().filter((watched) => {
      const settings = this.settingsOf(watched);
      const isOutdated = watched.wasDrawnEarly && !this.context.inTransaction;
      const isStale = watched.isStale || isOutdated || watched.settings !== settings;
      if (isOutdated) watched.wasDrawnEarly = false;
      watched.isStale = false;
      watched.settings = settings;
      return isStale;
    });
  }

  private flush(): void {
    if (this.holds > 0) return;
    this.holds++;
    try {
      for (let round = 0, stale; (stale = this.takeStale()).length > 0; round++) {
        if (round === MAX_ROUNDS) {
          const message = 'A viewChange listener keeps changing what a view shows. Change only what differs.';
          return this.context.reportError(new VipbufError('TOO_LARGE', message));
        }
        for (const { view, isOpen } of stale) if (isOpen) this.context.emit(this.hook, view);
      }
    } finally {
      this.holds--;
    }
  }
}
