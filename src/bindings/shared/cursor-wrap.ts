// Other editors cannot show a cursor past the end of a line. So `cursorWrap` is on while one is bound,
// and a replayed `MoveDown` or `MoveRight` goes where the key went.
import { removeTap, standard } from '../../browser.js';
import { NAME } from './connection.js';
import type { Connection } from './connection.js';

const holds = new WeakMap<Connection, { editors: number; readonly release: () => void }>();

function turnOn(connection: Connection): () => void {
  const { buffer, host } = connection;
  if (host.GetCursorWrap?.() !== false) return () => {};
  const set = (wrap: boolean): void =>
    standard(host).Transact({ record: false }, () => host.SetCursorWrap?.(wrap));
  const afterReset = (): void => set(true);
  set(true);
  buffer.hooks.reset.tap(NAME, afterReset);
  return () => {
    removeTap(buffer.hooks.reset, afterReset);
    set(false);
  };
}

/** Turns `cursorWrap` on until every caller has called the returned function. */
export function holdCursorWrap(connection: Connection): () => void {
  const hold = holds.get(connection) ?? { editors: 0, release: turnOn(connection) };
  holds.set(connection, hold);
  hold.editors++;
  return () => {
    if (--hold.editors > 0) return;
    holds.delete(connection);
    hold.release();
  };
}
