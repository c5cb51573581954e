// What all the bindings of one buffer share: a plugin, through which they see every change at once.
import { check, definePlugin, removeTap, TextBuffer, VipbufError } from '../../browser.js';
import type { BrowserBuffer, PluginContext } from '../../browser.js';

/** The name of the plugin and of its taps. */
export const NAME = 'vipbuf/bindings';

/** An asynchronous macro that fails tells no listener, so its end is polled for. */
const RETRY_MS = 10;

/** A buffer that may lack any of the standard plugins. */
export type Host = TextBuffer & Partial<Omit<BrowserBuffer, keyof TextBuffer>>;

export function checkBuffer(buffer: TextBuffer): void {
  if (!(buffer instanceof TextBuffer)) check.fail('The buffer', 'a vipbuf buffer', buffer);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof VipbufError && codes.includes(error.code);
}

const connections = new WeakMap<TextBuffer, Connection>();

export class Connection {
  private loaded: PluginContext | undefined;
  /** How to end each binding. */
  private readonly members = new Set<() => void>();
  private readonly waiting = new Set<() => void>();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isWaking: boolean = false;

  private constructor(readonly buffer: TextBuffer) {}

  static of(buffer: TextBuffer): Connection {
    let connection = connections.get(buffer);
    if (!connection) connections.set(buffer, (connection = new Connection(buffer)));
    return connection;
  }

  get host(): Host {
    return this.buffer;
  }

  /** The plugin's services. Ask only after `isIdle` has said yes. */
  get context(): PluginContext {
    return this.loaded as PluginContext;
  }

  /** Whether a command may start and every edit so far has been reported. It loads the plugin if it must. */
  isIdle(): boolean {
    if (!this.loaded) this.load();
    return this.loaded?.inTransaction === false;
  }

  /** Adds a binding. `end` is called if the program unloads the plugin. */
  join(end: () => void): void {
    this.members.add(end);
  }

  /** Removes a binding. The plugin goes with the last one. */
  leave(end: () => void): void {
    this.members.delete(end);
    if (this.members.size === 0 && this.loaded) this.buffer.UnloadPlugin(NAME);
  }

  /** Runs `work` as soon as no command or macro is under way. */
  whenIdle(work: () => void): void {
    if (this.loaded?.inTransaction) this.retry(() => this.whenIdle(work));
    else work();
  }

  /** Calls `work` once when the buffer or the editor may have become free. It checks that for itself. */
  retry(work: () => void): void {
    this.waiting.add(work);
    if (this.timer !== undefined) return;
    this.timer = setTimeout(this.wake, RETRY_MS);
    this.buffer.hooks.command.tap(`${NAME}/retry`, this.wake);
    // Work that was put off by `wake` itself must not spin in microtasks.
    if (!this.isWaking) queueMicrotask(this.wake);
  }

  report(error: unknown): void {
    if (this.loaded) this.loaded.reportError(error);
    else console.error(error);
  }

  private readonly wake = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    removeTap(this.buffer.hooks.command, this.wake);
    const works = [...this.waiting];
    this.waiting.clear();
    this.isWaking = true;
    for (const work of works) {
      try {
        work();
      } catch (error) {
        this.report(error);
      }
    }
    this.isWaking = false;
  };

  private load(): void {
    const keep = (context: PluginContext): void => {
      this.loaded = context;
      context.onUnload(() => {
        this.loaded = undefined;
        for (const end of [...this.members]) end();
      });
    };
    const plugin = definePlugin({
      name: NAME,
      apply(): void {
        keep(this);
      },
    });
    try {
      this.buffer.LoadAndExpandWith(plugin);
    } catch (error) {
      if (!hasCode(error, 'BUSY', 'INVALID_STATE')) throw error;
    }
  }
}
