// Key strings and key events, and the one way of writing a key: Ctrl+Alt+Shift+Meta+Name.
import { check } from '../../buffer/index.js';
import { graphemeEnd } from '../../kit/index.js';
import type { KeyEvent } from './types.js';

type Modifier = 'ctrlKey' | 'altKey' | 'shiftKey' | 'metaKey';

const MODIFIERS: Readonly<Record<string, Modifier>> = {
  ctrl: 'ctrlKey',
  control: 'ctrlKey',
  // Meta stands for Ctrl where it has no binding of its own, which is what other editors mean by Mod.
  mod: 'ctrlKey',
  alt: 'altKey',
  option: 'altKey',
  shift: 'shiftKey',
  meta: 'metaKey',
  cmd: 'metaKey',
};

/** The names that capitalising does not give, by how browsers, terminals and people write them. */
const NAMES: Readonly<Record<string, string>> = {
  arrowleft: 'Left',
  arrowright: 'Right',
  arrowup: 'Up',
  arrowdown: 'Down',
  pageup: 'PageUp',
  pagedown: 'PageDown',
  esc: 'Escape',
  del: 'Delete',
  return: 'Enter',
  '\r': 'Enter',
  '\n': 'Enter',
  '\t': 'Tab',
  ' ': 'Space',
};

function lookUp<T>(table: Readonly<Record<string, T>>, name: string): T | undefined {
  return Object.hasOwn(table, name.toLowerCase()) ? table[name.toLowerCase()] : undefined;
}

function isOneCharacter(key: string): boolean {
  return key !== '' && graphemeEnd(key, 0) === key.length;
}

function tryParse(written: string): KeyEvent | undefined {
  const [, prefix, key] = /^((?:[a-z]+[+-])*)([^]*)$/i.exec(written) as RegExpExecArray;
  const modifiers = prefix
    .split(/[+-]/)
    .slice(0, -1)
    .map((name) => lookUp(MODIFIERS, name));
  if (modifiers.includes(undefined) || !(isOneCharacter(key) || /^[a-z\d]+$/i.test(key))) return undefined;
  const event: KeyEvent = { key, ...Object.fromEntries(modifiers.map((name) => [name, true])) };
  // 'A' is a capital, but 'Ctrl+A' is how the key without Shift is written.
  if (prefix === '') return { key, shiftKey: isOneCharacter(key) && key !== key.toLowerCase() };
  return event.shiftKey ? { ...event, key: key.toUpperCase() } : event;
}

function parse(written: string): KeyEvent {
  return (
    tryParse(written) ??
    check.fail('A key', "a character or a key's name, after any of Ctrl+, Alt+, Shift+ and Meta+", written)
  );
}

/** The keys of a chord. A space parts them, unless it is itself the key, as in `'Ctrl+ '`. */
export function keysOf(written: string): string[] {
  return !written.includes(' ') || tryParse(written) ? [written] : written.split(/ +/);
}

function write({ key, ctrlKey, altKey, shiftKey, metaKey }: KeyEvent): string {
  const name = lookUp(NAMES, key) ?? key.charAt(0).toUpperCase() + key.slice(1).toLowerCase();
  return [ctrlKey && 'Ctrl', altKey && 'Alt', shiftKey && 'Shift', metaKey && 'Meta', name]
    .filter(Boolean)
    .join('+');
}

/** Reading a key costs more than typing it, so the usual ones are remembered: written keys, and characters without a modifier. */
const known = {
  names: new Map<string, string>(),
  written: new Map<string, Press>(),
  typed: new Map<string, Press>(),
};
const MOST_KNOWN = 1000;

function remembered<Value>(values: Map<string, Value>, key: string, make: () => Value): Value {
  let value = values.get(key);
  if (value !== undefined) return value;
  if (values.size === MOST_KNOWN) values.clear();
  values.set(key, (value = make()));
  return value;
}

/** A key or a chord as the keymap writes it. */
export function keyName(key: string): string {
  return remembered(known.names, check.string(key, 'A key'), () =>
    keysOf(key)
      .map((each) => write(parse(each)))
      .join(' '),
  );
}

/** What a key press may mean. */
export interface Press {
  /** The keymap's entries that answer it, the best first. */
  readonly names: readonly string[];
  /** What it types if none does. */
  readonly text: string | undefined;
  /** Whether it is only a modifier going down, which must not break off a chord. */
  readonly isModifier?: boolean;
}

const MODIFIER_KEYS = /^(Control|Shift|Alt|AltGraph|Meta|OS|Super|Hyper|Fn|CapsLock|NumLock)$/;

export function pressOf(given: string | KeyEvent): Press {
  const isWritten = typeof given === 'string';
  const isPlain =
    !isWritten &&
    typeof given?.key === 'string' &&
    !(given.ctrlKey || given.altKey || given.shiftKey || given.metaKey || given.isComposing) &&
    !given.getModifierState?.('AltGraph');
  if (!isWritten && !isPlain) return read(given);
  const presses = isWritten ? known.written : known.typed;
  const key = isWritten ? given : given.key;
  return presses.get(key) ?? remembered(presses, key, () => read(given));
}

function read(given: string | KeyEvent): Press {
  const event = typeof given === 'string' ? parse(given) : given;
  if (typeof event?.key !== 'string') check.fail('The key', 'a string or an object with a "key"', given);
  if (event.isComposing || event.key === '') return { names: [], text: undefined };
  // The fields of a real event are getters on its prototype, which a spread would miss.
  const { key, code = '', ctrlKey, altKey, shiftKey, metaKey } = event;
  const printable = isOneCharacter(key) && !/[\p{Cc}\p{Cs}]/u.test(key);
  if (printable && event.getModifierState?.('AltGraph')) return { names: [], text: key };
  let readings: KeyEvent[] = [{ key, ctrlKey, altKey, shiftKey, metaKey }];
  // Shift may only be how the layout reaches a sign such as "?".
  if (printable && key.toLowerCase() === key.toUpperCase())
    readings.push({ ...readings[0], shiftKey: false });
  // On a layout without Latin letters the key's place counts. A Mac's Option key, though, types such letters as "ł".
  const foreign = ctrlKey || metaKey ? key > '~' : altKey && /^(?!\p{Script=Latin}|µ)\p{L}/u.test(key);
  if (foreign && printable && /^Key[A-Z]$/.test(code)) {
    readings.push({ ...readings[0], key: code.slice(3) });
  }
  if (metaKey)
    readings = [...readings, ...readings.map((each) => ({ ...each, metaKey: false, ctrlKey: true }))];
  const typed = printable ? key : key.toLowerCase() === 'space' ? ' ' : undefined;
  return {
    names: readings.map(write),
    text: ctrlKey || altKey || metaKey ? undefined : typed,
    isModifier: MODIFIER_KEYS.test(key),
  };
}
