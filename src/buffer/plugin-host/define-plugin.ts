import type { PluginContext } from './context.js';
import { checkDefinition } from './definition.js';
import type { Bound, Combined, Extended, Plugin } from './plugin.js';
import type { CommandTraits } from './traits.js';
import type { TextBuffer } from '../api/text-buffer.js';

/** A buffer that has these plugins: `BufferWith<[typeof search]>`. */
export type BufferWith<Plugins extends readonly Plugin[]> = Extended<TextBuffer, Combined<Plugins, 'api'>>;

/** Functions of a plugin, by the names that they get on the buffer. */
export type PluginFunctions<Context, Buffer> = Record<
  string,
  (this: Context, buffer: Buffer, ...args: never[]) => unknown
>;

/**
 * The description of a plugin, which `definePlugin` takes. Write `state`, `local` and `hooks` above the
 * functions that use them, so that TypeScript can infer their types.
 */
export interface PluginDefinition<
  Requires,
  Options,
  State,
  Local,
  Hooks,
  Commands,
  Queries,
  Methods,
  HostOnly,
  Buffer,
> {
  /** The plugin's name. Two plugins on one buffer cannot share a name. */
  readonly name: string;
  /**
   * The plugins that this one depends on. They are loaded first, and their commands are typed on `buffer`.
   */
  readonly requires?: Requires;
  /**
   * Creates `this.state` from the buffer's options. It is called when the plugin loads, and again after
   * `Reset`.
   */
  readonly state?: (options: Options) => State;
  /** Creates `this.local` from the buffer's options. It is called once for each buffer. */
  readonly local?: (options: Options) => Local;
  /** Creates the plugin's own tapable hooks, which are added to `buffer.hooks`. */
  readonly hooks?: () => Hooks;
  /**
   * Functions that change the buffer. Each call is one undo step, and macros record it. If it throws, its
   * changes are rolled back.
   */
  readonly commands?: Commands & PluginFunctions<PluginContext<State, Local, Hooks, Buffer>, Buffer>;
  /** Functions that only read. Macros may call them, but do not record them. */
  readonly queries?: Queries & PluginFunctions<PluginContext<State, Local, Hooks, Buffer>, Buffer>;
  /**
   * Plain functions for the host program, such as `Save`. They do not run in a transaction. Macros cannot
   * call them.
   */
  readonly methods?: Methods & PluginFunctions<PluginContext<State, Local, Hooks, Buffer>, Buffer>;
  /** The commands and queries that macros may not call. */
  readonly hostOnly?: readonly HostOnly[];
  /** What macros need to know about each command, such as how it fails. */
  readonly traits?: Readonly<Record<string, CommandTraits>>;
  /**
   * Makes an override conditional. For each function's name, give a test of the plugin's state. While the
   * test is false, the override is skipped, and the call costs almost nothing extra.
   */
  readonly overridesWhile?: Record<string, (state: Readonly<State>, buffer: Buffer) => boolean>;
  /**
   * Sets the plugin up. It runs after the plugin's functions are added to the buffer. The listeners that it
   * adds are removed when the plugin is unloaded.
   */
  readonly apply?: (
    this: PluginContext<State, Local, Hooks, Buffer>,
    buffer: Buffer & { readonly hooks: Hooks },
  ) => void;
}

/**
 * Defines a plugin. Each of its functions receives the buffer as its first argument, and a
 * {@link PluginContext} as `this`. A function overrides any that the buffer already has by that name. The
 * overridden function is available in `this.replaced`.
 */
export function definePlugin<
  const Requires extends readonly Plugin[] = [],
  Options extends object = object,
  State extends object = object,
  Local = undefined,
  Hooks extends object = object,
  Commands = object,
  Queries = object,
  Methods = object,
  const HostOnly extends string = never,
>(
  definition: PluginDefinition<
    Requires,
    Options,
    State,
    Local,
    Hooks,
    Commands,
    Queries,
    Methods,
    HostOnly,
    BufferWith<Requires>
  >,
): Plugin<{
  /** What the buffer gains. */
  api: Bound<Commands> &
    Bound<Queries> &
    Bound<Methods> & { readonly hooks: Hooks } & Combined<Requires, 'api'>;
  /** What macros may call of it. */
  macroApi: Omit<Bound<Commands> & Bound<Queries>, HostOnly> & Combined<Requires, 'macroApi'>;
  options: Options & Combined<Requires, 'options'>;
}> {
  return checkDefinition(definition);
}
