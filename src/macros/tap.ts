interface Tappable<Listener> {
  taps: { fn: unknown }[];
  tap(name: string, listener: Listener): void;
}

/** Taps a hook until the returned function is called. A tap slows every command, and tapable cannot remove one. */
export function tapForNow<Listener>(hook: Tappable<Listener>, listener: NoInfer<Listener>): () => void {
  hook.tap('macros', listener);
  return () => {
    hook.taps = hook.taps.filter(({ fn }) => fn !== listener);
  };
}
