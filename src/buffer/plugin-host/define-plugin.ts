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

/** What `definePlugin` takes. Write `state`, `local` and `hooks` above the functions that use them. */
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
  /** Its name, which is unique on a buffer. */
  readonly name: string;
  /** Plugins to load first. Their commands are typed on `buffer`. */
  readonly requires?: Requires;
  /** Makes `this.state` from the buffer's options, on loading and on `Reset`. */
  readonly state?: (options: Options) => State;
  /** Makes `this.local` from the buffer's options, once. */
  readonly local?: (options: Options) => Local;
  /** Makes tapable hooks to add to `buffer.hooks`. */
  readonly hooks?: () => Hooks;
  /** Functions that change something. Each is all or nothing, one undo step, and recorded. */
  readonly commands?: Commands & PluginFunctions<PluginContext<State, Local, Hooks, Buffer>, Buffer>;
  /** Functions that only read. They are never recorded. */
  readonly queries?: Queries & PluginFunctions<PluginContext<State, Local, Hooks, Buffer>, Buffer>;
  /** Plain functions for the host, such as `Save`. No transaction is opened, and macros cannot call them. */
  readonly methods?: Methods & PluginFunctions<PluginContext<State, Local, Hooks, Buffer>, Buffer>;
  /** The commands and queries that macros may not call. */
  readonly hostOnly?: readonly HostOnly[];
  /** What macros need to know about each command, such as how it fails. */
  readonly traits?: Readonly<Record<string, CommandTraits>>;
  /** For overrides that hold only in some states. In the others the call costs almost nothing extra. */
  readonly overridesWhile?: Record<string, (state: Readonly<State>, buffer: Buffer) => boolean>;
  /** Runs once the functions are on the buffer. The taps that it adds are removed on unloading. */
  readonly apply?: (
    this: PluginContext<State, Local, Hooks, Buffer>,
    buffer: Buffer & { readonly hooks: Hooks },
  ) => void;
}

/**
 * Makes a plugin. Its functions get the buffer first, and a {@link PluginContext} as `this`.
 * A name that the buffer already has is overridden, and the old function is in `this.replaced`.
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
