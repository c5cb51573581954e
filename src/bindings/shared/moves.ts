// An editor says only where its cursors are now. A macro needs the command that takes them there
// from any place, so the likely commands are tried out, and the first that fits is run.
import { SelectionSet, standard } from '../../browser.js';
import type { OffsetSelection } from '../../browser.js';
import type { Host } from './connection.js';
import { sameSelections, selectionsOf } from './selections.js';
import type { Selections } from './selections.js';

/** The part of a keyboard event that tells which move is meant. */
export interface Key {
  readonly key: string;
  readonly ctrlKey: boolean;
  readonly altKey: boolean;
  readonly metaKey: boolean;
  readonly shiftKey: boolean;
  readonly isComposing: boolean;
}

export type Call = readonly [name: string, ...args: unknown[]];

/** For each key, the motions that it may mean: by itself, with Ctrl or Alt, and with Cmd. */
const MOTIONS_OF_KEY: Readonly<Record<string, readonly [string, string, string] | undefined>> = {
  ArrowLeft: ['Left', 'ToPreviousWord', 'Home'],
  ArrowRight: ['Right', 'ToEndOfWord', 'ToEndOfLine'],
  ArrowUp: ['Up', 'Up', 'ToTopOfBuffer'],
  ArrowDown: ['Down', 'Down', 'ToEndOfBuffer'],
  Home: ['Home', 'ToTopOfBuffer', 'ToTopOfBuffer'],
  End: ['ToEndOfLine', 'ToEndOfBuffer', 'ToEndOfBuffer'],
};

const EDGES = ['ToEndOfLine', 'Home', 'ToTopOfBuffer', 'ToEndOfBuffer'];
const MOTIONS = ['Left', 'Right', 'Up', 'Down', ...EDGES, 'ToEndOfWord', 'ToPreviousWord', 'ToNextWord'];

const TRIAL_OVER = Symbol('The trial is over');

export function run(host: Host, [name, ...args]: Call): void {
  (host as unknown as Record<string, (...args: unknown[]) => unknown>)[name](...args);
}

/** With one cursor the command is called directly, so that the macro reads plainly. */
export function atEach(host: Host, call: Call): Call {
  return host.HasSecondarySelections?.() ? ['RunAtEachSelection', ...call] : call;
}

const current = (host: Host): Selections => selectionsOf(SelectionSet.focused(host));

/** Where a command would leave the cursors. Nothing changes, and no listener hears of it. */
export function tryOut(host: Host, call: Call): Selections | undefined {
  let result: Selections | undefined;
  if (!(call[0] in host)) return undefined;
  try {
    standard(host).Transact({ record: false }, () => {
      run(host, call);
      result = current(host);
      throw TRIAL_OVER;
    });
  } catch (thrown) {
    if (thrown !== TRIAL_OVER) throw thrown;
  }
  return result;
}

function runFirstThatFits(host: Host, calls: readonly Call[], target: Selections): boolean {
  const call = calls.find((each) => sameSelections(target, tryOut(host, each)));
  if (call) run(host, call);
  return call !== undefined;
}

function motionOf(key: Key | undefined): string | undefined {
  return key && MOTIONS_OF_KEY[key.key]?.[key.metaKey ? 2 : Number(key.ctrlKey || key.altKey)];
}

/** How many characters lie between two offsets; nothing if the second is inside a character. */
export function countCharacters(host: Host, from: number, to: number): number | undefined {
  let count = 0;
  for (; from < to; count++) from = host.GetNextCharacterOffset(from);
  return from === to ? count : undefined;
}

function sideways(host: Host, verb: string, from: number, to: number): Call[] {
  const count = countCharacters(host, Math.min(from, to), Math.max(from, to));
  return count ? [[verb + (to < from ? 'Left' : 'Right'), count]] : [];
}

function primaryOf({ list, primary }: Selections): OffsetSelection {
  return list[primary];
}

/** Goes up or down, and then left or right. */
function goTo(host: Host, verb: 'Move' | 'ExtendSelection', offset: number): void {
  const lines = host.GetPosition(offset)[0] - host.GetModificationLine();
  if (lines !== 0) run(host, [verb + (lines < 0 ? 'Up' : 'Down'), Math.abs(lines)]);
  for (const call of sideways(host, verb, primaryOf(current(host)).head, offset)) run(host, call);
}

/** Takes the cursors to `target` by steps from where they are. Only a new set of several is given by position. */
export function travel(host: Host, target: Selections): void {
  if (sameSelections(target, current(host))) return;
  if (target.list.length === 1 && host.MoveLeft) {
    const [{ anchor, head }] = target.list;
    if (host.HasSecondarySelections?.()) host.ClearSecondarySelections?.();
    if (anchor === head || primaryOf(current(host)).anchor !== anchor) {
      if (!host.IsSelectionEmpty()) host.ClearSelection();
      goTo(host, 'Move', anchor);
    }
    if (anchor !== head) goTo(host, 'ExtendSelection', head);
    if (sameSelections(target, current(host))) return;
  }
  const positions = target.list.map(({ anchor, head }) => [
    ...host.GetPosition(anchor),
    ...host.GetPosition(head),
  ]);
  if (host.SetSelections) run(host, ['SetSelections', positions, target.primary]);
  else SelectionSet.focused(host).set(target.list, target.primary);
}

/** Records the user's move to `target`, which `key` caused if there is one. */
export function recordMove(host: Host, target: Selections, key: Key | undefined): void {
  const meant = motionOf(key);
  const verb = target.list.every(({ anchor, head }) => anchor === head) ? 'Move' : 'ExtendSelection';
  const each = (call: Call): Call => atEach(host, call);
  const calls: Call[] = [
    ...(meant ? [each([(key?.shiftKey ? 'ExtendSelection' : 'Move') + meant])] : []),
    // Editors stop at punctuation that vipbuf's words skip, and the other way round.
    ...(meant === 'ToEndOfWord' ? [each([`${verb}ToNextWord`])] : []),
    ['ClearSecondarySelections'],
    each(['ClearSelection']),
    ['SelectAll'],
    // The key says more than the place where the cursor happened to land.
    ...(meant ? [] : MOTIONS.map((motion) => each([verb + motion]))),
    each(['SelectWord']),
    ...(verb === 'Move' ? [] : [['SelectNextOccurrence'] as const]),
  ];
  if (runFirstThatFits(host, calls, target)) return;
  if (target.list.length > 1) recordSideways(host, target);
  else travel(host, target);
}

/** Records a move by characters, such as the one back between brackets that an editor has just inserted. */
export function recordSideways(host: Host, target: Selections): void {
  const here = current(host);
  if (sameSelections(target, here)) return;
  const { anchor, head } = primaryOf(target);
  const calls = sideways(host, anchor === head ? 'Move' : 'ExtendSelection', primaryOf(here).head, head);
  if (
    !runFirstThatFits(
      host,
      calls.map((call) => atEach(host, call)),
      target,
    )
  )
    travel(host, target);
}

/** Records Home or End where the cursor is there already. The editor reports no move, but a replay elsewhere needs one. */
export function recordIdleKey(host: Host, key: Key): void {
  const meant = motionOf(key);
  if (!meant || !EDGES.includes(meant)) return;
  runFirstThatFits(
    host,
    [atEach(host, [(key.shiftKey ? 'ExtendSelection' : 'Move') + meant])],
    current(host),
  );
}
