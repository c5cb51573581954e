// What the buffers of a workspace have in common: clipboards, named macros, key bindings and the last search.
// Each lives in a standard plugin's state or local, which this points at one value. A buffer may lack the plugin.
import type { PluginContext, TextBuffer } from '../../buffer/index.js';
import { contextOf } from '../../buffer/joint/index.js';

type Named = Map<string, unknown>;

interface Keymap {
  get(id: string): unknown;
  bind(key: string, id: string | undefined): void;
}

interface ActionsLocal {
  registry?: Keymap;
  refresh?: () => void;
  sharedKeys?: object | undefined;
}

interface Cell<State> {
  state: State;
}

/** Makes `cell` the plugin's state on this buffer. Returns what gives it a state of its own again. */
function shareState<State extends object>(
  context: PluginContext<State>,
  cell: Cell<State>,
  copy: () => State,
): () => void {
  const setState = (changes: Partial<State>): void => {
    const { state } = cell;
    context.onRollback(() => (cell.state = state));
    cell.state = { ...state, ...changes };
  };
  Object.defineProperties(context, {
    state: { get: () => cell.state, configurable: true },
    setState: { value: setState, configurable: true },
  });
  return () => {
    for (const name of ['state', 'setState']) Reflect.deleteProperty(context, name);
    context.setState(copy());
  };
}

/** What a buffer brings along is kept, unless the workspace has something by that name. */
function mergeInto(shared: Named, own: Named | undefined): void {
  for (const [name, value] of own ?? []) if (!shared.has(name)) shared.set(name, value);
}

export class Sharing {
  private readonly clipboards: Named = new Map();
  private readonly macros: Named = new Map();
  private readonly search: Cell<{ last?: unknown }> = { state: {} };
  /** What was last copied to each host's clipboard, by its adapter. */
  private readonly hosts: WeakMap<object, unknown> = new WeakMap();
  /** The action of each key that was bound or freed, oldest first. */
  private readonly keys: Map<string, string | undefined> = new Map();
  private readonly keymaps: Set<ActionsLocal> = new Set();

  /** Returns what lets the buffer go. It keeps a copy of all that it shared. */
  join(buffer: TextBuffer): () => void {
    const stops = [this.shareClipboards, this.shareMacros, this.shareSearch, this.shareKeys].map((share) =>
      share.call(this, buffer),
    );
    return () => stops.forEach((stop) => stop?.());
  }

  /** Returns what puts back all that commands can change. Each buffer's own rollback knows only its part of the order. */
  checkpoint(): () => void {
    const [clipboards, { state }] = [[...this.clipboards], this.search];
    return () => {
      this.search.state = state;
      this.clipboards.clear();
      for (const [name, entries] of clipboards) this.clipboards.set(name, entries);
    };
  }

  private shareClipboards(buffer: TextBuffer): (() => void) | undefined {
    const { clipboards, hosts } = this;
    const context = contextOf<{ clipboards?: Named }, { adapter?: object }>(buffer, 'clipboard');
    if (!context) return undefined;
    const { adapter } = context.local;
    if (adapter && hosts.has(adapter)) Object.assign(context, { local: hosts.get(adapter) });
    else if (adapter) hosts.set(adapter, context.local);
    mergeInto(clipboards, context.state.clipboards);
    return shareState(context, { state: { clipboards } }, () => ({ clipboards: new Map(clipboards) }));
  }

  private shareMacros(buffer: TextBuffer): (() => void) | undefined {
    const local = contextOf<object, { library?: Named }>(buffer, 'macros')?.local;
    if (!local) return undefined;
    mergeInto(this.macros, local.library);
    local.library = this.macros;
    return () => (local.library = new Map(this.macros));
  }

  private shareSearch(buffer: TextBuffer): (() => void) | undefined {
    const { search } = this;
    const context = contextOf<{ last?: unknown }, unknown>(buffer, 'search');
    if (context && !search.state.last) search.state = context.state;
    return context && shareState(context, search, () => search.state);
  }

  private shareKeys(buffer: TextBuffer): (() => void) | undefined {
    const local = contextOf<object, ActionsLocal>(buffer, 'actions')?.local;
    if (!local) return undefined;
    local.sharedKeys = {
      bind: (key: string, id: string | undefined) => this.bind(key, id),
      applyTo: (keymap: Keymap, only?: string) => this.applyKeys(keymap, only),
    };
    this.keymaps.add(local);
    if (local.registry) this.applyKeys(local.registry);
    return () => {
      this.keymaps.delete(local);
      local.sharedKeys = undefined;
    };
  }

  /** A buffer that has not made its keymap yet gets the keys when it does. */
  private bind(key: string, id: string | undefined): void {
    this.keys.delete(key);
    this.keys.set(key, id);
    for (const { registry, refresh } of [...this.keymaps]) {
      if (!registry || (id !== undefined && !registry.get(id))) continue;
      registry.bind(key, id);
      refresh?.();
    }
  }

  private applyKeys(keymap: Keymap, only?: string): void {
    for (const [key, id] of this.keys) {
      const isWanted = only === undefined || id === only;
      if (isWanted && (id === undefined || keymap.get(id))) keymap.bind(key, id);
    }
  }
}
