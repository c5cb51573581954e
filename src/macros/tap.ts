import { removeTap } from '../buffer/index.js';

interface Tappable<Listener> {
  isUsed(): boolean;
  tap(name: string, listener: Listener): void;
}

/** Taps a hook until the returned function is called. A tap that stayed would slow every command. */
export function tapForNow<Listener extends (...args: never[]) => unknown>(
  hook: Tappable<Listener>,
  listener: NoInfer<Listener>,
): () => void {
  hook.tap('macros', listener);
  return () => void removeTap(hook, listener);
}
