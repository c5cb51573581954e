import { SyncBailHook, SyncHook } from 'tapable';
import { check, definePlugin, standard } from '../../buffer/index.js';
import type { PluginContext } from '../../buffer/index.js';
import { cursors } from '../cursors/index.js';
import { highlight } from '../highlight/index.js';
import { checkedAnswer, foldByIndentation } from './fold-range.js';
import type { Host } from './host.js';
import { Layouts } from './layouts.js';
import { moveByRows } from './move-by-rows.js';
import { Redraws } from './redraws.js';
import { Rows } from './rows.js';
import type { FoldRange, ViewOptions } from './types.js';
import { checkColumns, View } from './view.js';

export type { View };

/** The hooks that `view` adds. */
export interface ViewHooks {
  /**
   * Tap this to decide what `GetFoldRange` returns. Return the first and the last line to fold, or `false`
   * for no fold. If no listener returns a result, indentation decides.
   */
  readonly foldRange: SyncBailHook<[line: number], Readonly<FoldRange> | false | undefined>;
  /**
   * Fires when a view needs drawing, whatever the cause. It fires once for each such view, after all other
   * listeners.
   */
  readonly viewChange: SyncHook<[view: View]>;
}

interface ViewLocal {
  /** For the commands, which a macro may run where there is no view. */
  layouts: Layouts | undefined;
  /** Whether the plugin was unloaded; nothing until a view needs to know. */
  closed: boolean | undefined;
  /** What frees the cursors and folds of the open views that have some. */
  readonly cleanUps: Set<() => void>;
  redraws: Redraws<View> | undefined;
}

type Context = PluginContext<object, ViewLocal, ViewHooks, Host>;

function redrawsOf(context: Context, buffer: Host): Redraws<View> {
  return (context.local.redraws ??= new Redraws(context, buffer, context.hooks.viewChange));
}

function wrappedAt({ local, budget }: PluginContext<object, ViewLocal>, buffer: Host, columns: number): Rows {
  const tabSize = buffer.GetTabSize();
  if (local.layouts?.wrapAt !== checkColumns(columns) || local.layouts.tabSize !== tabSize) {
    local.layouts = new Layouts(columns, tabSize, undefined);
  }
  return new Rows(buffer, local.layouts, 0, columns, undefined, budget);
}

/**
 * Views, which lay out rows for an editor to draw. They also scroll, and convert between positions and cells.
 */
export const view = definePlugin({
  name: 'view',
  requires: [cursors, highlight],
  local: (): ViewLocal => ({
    layouts: undefined,
    closed: undefined,
    cleanUps: new Set(),
    redraws: undefined,
  }),
  hooks: (): ViewHooks => ({ foldRange: new SyncBailHook(['line']), viewChange: new SyncHook(['view']) }),
  commands: {
    /**
     * Moves down by `count` wrapped rows, or up if it is negative. Lines are taken to wrap at `columns`
     * cells. Returns whether the cursor moved.
     */
    MoveByRows(buffer, count: number, columns: number): boolean {
      return moveByRows(buffer, wrappedAt(this, buffer, columns), check.integer(count, 'The count'), false);
    },

    /**
     * Extends the selection down by `count` wrapped rows, or up if it is negative. Lines are taken to wrap at
     * `columns` cells.
     */
    ExtendSelectionByRows(buffer, count: number, columns: number): boolean {
      return moveByRows(buffer, wrappedAt(this, buffer, columns), check.integer(count, 'The count'), true);
    },
  },
  queries: {
    /**
     * Returns the first and the last line of the block that can be folded at a line. The default is the
     * cursor's line. The `foldRange` hook is asked first. Otherwise indentation decides, and all lines of the
     * block are read.
     */
    GetFoldRange(buffer, line: number = buffer.GetModificationLine()): FoldRange | undefined {
      buffer.GetOffset(line, 0); // refuses a line that is not there
      const answer = this.ask(this.hooks.foldRange, line);
      try {
        if (answer !== undefined) return checkedAnswer(buffer, answer);
      } catch (error) {
        this.reportError(error);
      }
      return foldByIndentation(buffer, line, buffer.GetTabSize(), this.budget);
    },
  },
  methods: {
    /**
     * Creates a view of the buffer. A buffer may have any number of views. A view reads no text until you ask
     * for its rows.
     */
    CreateView(this: Context, buffer: Host, options?: ViewOptions): View {
      const { local } = this;
      if (local.closed === undefined) {
        this.onUnload(() => {
          local.closed = true;
          for (const cleanUp of local.cleanUps) cleanUp();
        });
      }
      local.closed = false;
      return new View(this, buffer, redrawsOf(this, buffer), options);
    },
  },
  apply(this: Context, buffer: Host): void {
    const { rangesChange, syntaxChange } = standard(buffer).hooks;
    const markAll = (): void => this.local.redraws?.markAll();
    syntaxChange.tap('vipbuf.view', markAll);
    rangesChange.tap('vipbuf.view', ({ layers }) => {
      if (layers.some((layer) => !layer.startsWith('.'))) markAll();
    });
    // Watching edits and cursors costs every command a little, so it starts with the hook's first listener.
    this.hooks.viewChange.intercept({ register: (tap) => (redrawsOf(this, buffer).start(), tap) });
  },
});
