import type { View } from '../view/index.js';

/**
 * The kind of an action. A push action only runs. A check action is on or off. Of the radio actions in a
 * group, one is on.
 */
export type ActionKind = 'push' | 'check' | 'radio';

/** What `AddAction` takes. */
export interface ActionDefinition {
  /** Its name for `RunAction` and `BindKey`. */
  readonly id: string;
  /** The caption. Put `~` before the hot key, and write `~~` for a tilde. */
  readonly label: string;
  /** By default `'push'`. */
  readonly kind?: ActionKind;
  /** The name of its group, such as a menu. A radio action must have one. */
  readonly group?: string;
  /** The keys that run the action. Any other action that has one of these keys loses it. */
  readonly keys?: readonly string[];
  /** Performs the action. It gets the view that was passed to `RunAction` or `HandleKey`. */
  run(view: View | undefined): unknown;
  /** Returns whether the action can run now. By default it always can. */
  enabled?(): boolean;
  /**
   * Returns whether the action is on. If you leave this out, the buffer keeps track: running a check action
   * toggles it, and running a radio action selects it.
   */
  checked?(): boolean;
}

/** An action with its current state, for drawing a button or a menu item. */
export interface Action {
  /** Its name for `RunAction` and `BindKey`. */
  readonly id: string;
  /** Its caption, with `~` before the hot key. */
  readonly label: string;
  /** The caption to show, without the `~`. */
  readonly text: string;
  /** The hot key, in lower case. */
  readonly hotKey: string | undefined;
  /** The index of the hot key in `text`. */
  readonly hotKeyIndex: number | undefined;
  /** Whether it is a push, a check or a radio action. */
  readonly kind: ActionKind;
  /** The name of its group, such as a menu. */
  readonly group: string | undefined;
  /** The keys that run it, such as `'Ctrl+Shift+Z'`. */
  readonly keys: readonly string[];
  /** Whether it can run. */
  readonly enabled: boolean;
  /** Whether it is on. A push action never is. */
  readonly checked: boolean;
}

/** The part of a browser's `KeyboardEvent` that `HandleKey` reads. */
export interface KeyEvent {
  /** The character typed, or a name such as `'Enter'` or `'ArrowLeft'`. */
  readonly key: string;
  /** The physical key, such as `'KeyZ'`, which lets Ctrl+Z work on a layout without Latin letters. */
  readonly code?: string;
  /** Whether Ctrl is down. */
  readonly ctrlKey?: boolean;
  /** Whether Alt is down. */
  readonly altKey?: boolean;
  /** Whether Shift is down. */
  readonly shiftKey?: boolean;
  /** Whether Meta, the Command key, is down. */
  readonly metaKey?: boolean;
  /** Whether an input method is composing text. Such a key is not handled. */
  readonly isComposing?: boolean;
  /** Used to check for `'AltGraph'`. A key that is pressed with AltGr types its character. */
  getModifierState?(modifier: string): boolean;
}
