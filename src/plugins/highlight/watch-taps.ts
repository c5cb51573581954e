/** The members through which a tapable hook gains and loses taps. */
interface TapList {
  taps: readonly object[];
  tap(...args: unknown[]): void;
  _resetCompilation(): void;
}

/**
 * Calls `changed` after a tap is added to a hook or removed from it. An interceptor cannot do
 * this: it runs before the tap is in place, misses removals, and slows every call of the hook.
 */
export function watchTaps(hook: object, changed: () => void): void {
  const list = hook as TapList;
  const { tap, _resetCompilation: reset } = list;
  let count = list.taps.length;
  const compare = (): void => {
    if (count === list.taps.length) return;
    count = list.taps.length;
    changed();
  };
  list.tap = (...args): void => (tap.apply(list, args), compare());
  list._resetCompilation = (): void => (reset.call(list), compare());
}
