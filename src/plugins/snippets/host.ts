import type { BufferWith, PluginContext } from '../../buffer/index.js';
import type { cursors } from '../cursors/index.js';
import type { indent } from '../indent/index.js';
import type { Field } from './expand.js';
import type { Session } from './session.js';

export type Host = BufferWith<[typeof cursors, typeof indent]>;

export interface SnippetsState {
  /** The active snippets. Each lies in a field of the one before it. */
  readonly sessions: readonly Session[];
  /** The innermost one as its ranges were last set. */
  readonly shown: Session | undefined;
}

export interface SnippetsLocal {
  /** Stops following edits. Nothing is followed while no snippet is active, so that typing pays nothing. */
  stop?: (() => void) | undefined;
  /** The mirror that is being written. */
  mirror?: Field | undefined;
}

export type Context = PluginContext<SnippetsState, SnippetsLocal, object, Host>;
