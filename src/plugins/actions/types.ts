import type { View } from '../view/index.js';

/** A push action just runs. A check action is on or off, and of the radio actions in a group one is on. */
export type ActionKind = 'push' | 'check' | 'radio';

/** What `AddAction` takes. */
export interface ActionDefinition {
  /** Its name for `RunAction` and `BindKey`. */
  readonly id: string;
  /** Its caption, with `~` before the hot key; `~~` is a tilde. */
  readonly label: string;
  /** By default `'push'`. */
  readonly kind?: ActionKind;
  /** The actions that it belongs with, as in a menu. A radio action needs one. */
  readonly group?: string;
  /** The keys that run it, which it takes from any other action. */
  readonly keys?: readonly string[];
  /** Does it, with the view given to `RunAction` or `HandleKey`. */
  run(view: View | undefined): unknown;
  /** Whether it can run now; by default always. */
  enabled?(): boolean;
  /** Whether it is on. Without this, the buffer keeps track: running flips a check action and picks a radio action. */
  checked?(): boolean;
}

/** An action as it is now, for a button or a menu item. */
export interface Action {
  /** Its name for `RunAction` and `BindKey`. */
  readonly id: string;
  /** Its caption, with `~` before the hot key. */
  readonly label: string;
  /** The caption to show, without the `~`. */
  readonly text: string;
  /** The hot key, in lower case. */
  readonly hotKey: string | undefined;
  /** Where in `text` the hot key stands. */
  readonly hotKeyIndex: number | undefined;
  /** Whether it is a push, a check or a radio action. */
  readonly kind: ActionKind;
  /** The actions that it belongs with. */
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
  /** Whether the key belongs to an input method, and so is not handled. */
  readonly isComposing?: boolean;
  /** Asked about `'AltGraph'`, with which a key types its character. */
  getModifierState?(modifier: string): boolean;
}
