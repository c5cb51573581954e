// The types by which a buffer gains what its plugins give it.
import type { Free } from './first-names.js';

/** What a plugin gives a buffer, as types. */
export interface PluginTypes {
  /** Its commands, queries, methods and hooks, with those of the plugins that it requires. */
  readonly api: object;
  /** The functions in `api` that macros may call. */
  readonly macroApi: object;
  /** The options of `createBuffer` that it reads. */
  readonly options: object;
}

/** What `definePlugin` returns. */
export interface Plugin<Types extends PluginTypes = PluginTypes> {
  /** Its name, which is unique on a buffer. */
  readonly name: string;
  /** Exists only for the type checker. There is no such value at run time. */
  readonly types?: Types;
}

/**
 * Merges one of the types of several plugins. For example, `Combined<[typeof a, typeof b], 'api'>` is all
 * that `a` and `b` add to a buffer.
 */
export type Combined<Plugins extends readonly Plugin[], Key extends keyof PluginTypes> = (
  Plugins[number] extends infer Each
    ? Each extends Plugin<infer Types>
      ? (types: Types[Key]) => void
      : never
    : never
) extends (types: infer All) => void
  ? All & {}
  : never;

/** What of `Own` has a name that was once free and that `Base` has too. */
type Taken<Of extends 'function' | 'hook', Base, Own> = [Free<Of, keyof Base & keyof Own>] extends [never]
  ? unknown
  : Pick<Own, Free<Of, keyof Base & keyof Own> & keyof Own>;

type HooksOf<Api> = Api extends { readonly hooks: infer Hooks } ? Hooks : object;

type TakenHooks<Hooks> = unknown extends Hooks ? unknown : { readonly hooks: Hooks };

/**
 * A buffer with what a program's plugins add to it. Where both have a name that was once free, the
 * program's signature comes first, so calls resolve to it.
 */
export type Extended<Base, Own> = Taken<'function', Omit<Base, 'hooks'>, Own> &
  TakenHooks<Taken<'hook', HooksOf<Base>, HooksOf<Own>>> &
  Base &
  Own;

// `& {}` makes tsc write the result into declarations. Unevaluated, each would repeat all that it requires.
/** A plugin's functions as they are called on a buffer, without their first parameter. */
export type Bound<Functions> = {
  [Name in keyof Functions]: Functions[Name] extends (buffer: never, ...args: infer Args) => infer Result
    ? (...args: Args) => Result
    : never;
} & {};
