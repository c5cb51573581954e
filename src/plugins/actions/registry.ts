import { check } from '../../buffer/index.js';
import type { View } from '../view/index.js';
import { FIRST_IDS } from './first-ids.js';
import { KEY_HEIRS } from './key-heirs.js';
import { keyName } from './keys.js';
import type { Action, ActionDefinition } from './types.js';

type Caption = Pick<Action, 'text' | 'hotKey' | 'hotKeyIndex'>;

interface Entry {
  definition: ActionDefinition;
  readonly caption: Caption;
  /** Replaced, never changed in place, so that a change shows by identity. */
  keys: readonly string[];
  /** Whether it is on, if its definition does not say. */
  on: boolean;
}

const FIELDS = ['id', 'label', 'kind', 'group', 'keys', 'run', 'enabled', 'checked'] as const;

function captionOf(label: string): Caption {
  let hotKey: string | undefined;
  let hotKeyIndex: number | undefined;
  let dropped = 0;
  const text = label.replace(/~(.)/gu, (_, character: string, index: number) => {
    if (character !== '~' && hotKey === undefined)
      [hotKey, hotKeyIndex] = [character.toLowerCase(), index - dropped];
    dropped++;
    return character;
  });
  return { text, hotKey, hotKeyIndex };
}

function checkDefinition(definition: ActionDefinition): void {
  const {
    id,
    label,
    kind = 'push',
    group,
    keys = [],
    run,
    enabled,
    checked,
  } = check.options(definition, 'The action', FIELDS);
  if (check.string(id, "An action's id") === '') check.fail("An action's id", 'a non-empty string', id);
  check.string(label, `The label of "${id}"`);
  check.oneOf(kind, `The kind of "${id}"`, ['push', 'check', 'radio']);
  if (group !== undefined || kind === 'radio') check.string(group, `The group of "${id}"`);
  if (!Array.isArray(keys)) check.fail(`The keys of "${id}"`, 'an array', keys);
  keys.forEach(keyName);
  check.callback(run, `"run" of "${id}"`);
  if (enabled !== undefined) check.callback(enabled, `"enabled" of "${id}"`);
  if (checked !== undefined) check.callback(checked, `"checked" of "${id}"`);
}

/** The actions of one buffer, and its keymap. */
export class Registry {
  private readonly entries = new Map<string, Entry>();
  private readonly keymap = new Map<string, Entry>();
  /** The keymap's entries that have several keys. */
  private readonly chords = new Set<string>();
  /** The states last told of. */
  private told = new Map<string, Action>();

  /** The standard actions whose ids a program may take for its own. */
  private readonly yielding = new Set<string>();

  constructor(private readonly reportError: (error: unknown) => void) {}

  addStandard(definitions: readonly ActionDefinition[]): void {
    const first = new Set(FIRST_IDS.split(/\s+/));
    for (const definition of definitions) {
      this.add(definition);
      if (!first.has(definition.id)) this.yielding.add(definition.id);
    }
  }

  /** An action in place of another keeps that one's keys, unless it names its own. */
  add(definition: ActionDefinition): void {
    checkDefinition(definition);
    this.takeKeysBack(definition.id);
    if (this.yielding.delete(definition.id)) this.putAside(definition.id);
    const { id, label, keys = this.entries.get(id)?.keys ?? [] } = definition;
    for (const key of this.entries.get(id)?.keys ?? []) this.unbind(key);
    const on =
      definition.kind === 'radio' &&
      !this.radiosOf(definition).some((each) => each.on && each.definition.id !== id);
    this.entries.set(id, { definition, caption: captionOf(label), keys: [], on });
    for (const key of keys) this.bind(key, id);
  }

  remove(id: string): boolean {
    this.takeKeysBack(check.string(id, 'The id'));
    for (const key of this.entries.get(id)?.keys ?? []) this.unbind(key);
    return this.entries.delete(id);
  }

  bind(written: string, id: string | undefined): void {
    const key = keyName(written);
    const entry = id === undefined ? undefined : this.entryOf(id);
    // A key cannot both run an action and start a chord, so the newer binding replaces the older.
    for (const chord of this.chordsAfter(key)) this.unbind(chord);
    this.unbind(key);
    if (!entry) return;
    for (let at = key.indexOf(' '); at >= 0; at = key.indexOf(' ', at + 1)) this.unbind(key.slice(0, at));
    if (key.includes(' ')) this.chords.add(key);
    entry.keys = Object.freeze([...entry.keys, key]);
    this.keymap.set(key, entry);
  }

  /** What the first of some keys that is bound does: the id of its action, or else the chords that the keys start. */
  boundTo(keys: readonly string[]): string | string[] {
    const started: string[] = [];
    for (const key of keys) {
      const entry = this.keymap.get(key);
      if (entry && started.length === 0) return entry.definition.id;
      if (this.chords.size > 0 && this.chordsAfter(key).length > 0) started.push(key);
    }
    return started;
  }

  get(id: string): Action | undefined {
    const entry = this.entries.get(check.string(id, 'The id'));
    return entry && this.stateOf(entry);
  }

  all(): Action[] {
    return Array.from(this.entries.values(), (entry) => this.stateOf(entry));
  }

  /** Runs an action if it is enabled, and says whether it is. */
  run(id: string, view: View | undefined): boolean {
    const entry = this.entryOf(id);
    if (!this.stateOf(entry).enabled) return false;
    const { definition } = entry;
    const result = definition.run(view);
    if (result instanceof Promise) result.catch(this.reportError);
    if (definition.kind === 'radio') for (const each of this.radiosOf(definition)) each.on = each === entry;
    else entry.on = !entry.on;
    return true;
  }

  /** The actions that are new or differ since the last call. */
  takeChanges(): Action[] {
    const { told } = this;
    const now = this.all();
    this.told = new Map(now.map((action) => [action.id, action]));
    return now.filter(({ id, enabled, checked, keys, label }) => {
      const old = told.get(id);
      return old?.enabled !== enabled || old.checked !== checked || old.keys !== keys || old.label !== label;
    });
  }

  private chordsAfter(keys: string): string[] {
    if (this.chords.size === 0) return [];
    return [...this.chords].filter((chord) => chord.startsWith(`${keys} `));
  }

  private unbind(key: string): void {
    const old = this.keymap.get(key);
    if (old) old.keys = Object.freeze(old.keys.filter((each) => each !== key));
    this.keymap.delete(key);
    this.chords.delete(key);
  }

  /** Gives an action of the first release the keys that a newer one has taken over from it. */
  private takeKeysBack(id: string): void {
    const heir = KEY_HEIRS.get(id);
    if (heir === undefined || !this.entries.has(id)) return;
    const entry = this.entries.get(this.yielding.has(heir) ? heir : `vipbuf$${heir}`);
    for (const key of entry?.keys ?? []) this.bind(key, id);
  }

  /** Moves a standard action, with its keys, to another id. */
  private putAside(id: string): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    this.entries.delete(id);
    entry.definition = { ...entry.definition, id: `vipbuf$${id}` };
    this.entries.set(entry.definition.id, entry);
  }

  private radiosOf({ group }: ActionDefinition): Entry[] {
    return [...this.entries.values()].filter(
      ({ definition }) => definition.kind === 'radio' && definition.group === group,
    );
  }

  private entryOf(id: string): Entry {
    return this.entries.get(id) ?? check.fail("An action's id", 'one that GetActions() lists', id);
  }

  private stateOf({ definition, caption, keys, on }: Entry): Action {
    const { id, label, kind = 'push', group } = definition;
    const { text, hotKey, hotKeyIndex } = caption;
    let [enabled, checked] = [false, false];
    try {
      checked = kind !== 'push' && (definition.checked ? Boolean(definition.checked()) : on);
      enabled = !definition.enabled || Boolean(definition.enabled());
    } catch (error) {
      // One faulty action is disabled, and the toolbar lives.
      this.reportError(error);
    }
    return { id, label, text, hotKey, hotKeyIndex, kind, group, keys, enabled, checked };
  }
}
