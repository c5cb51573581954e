// Runs a motion on a buffer, in the manner that `cursorWrap` chooses.
import { extendSelection, moveCursor } from '../../kit/index.js';
import type { Motion as BoundMotion } from '../../kit/index.js';
import type { Context, Host, Motion } from './motions.js';

function bound(context: Context, buffer: Host, motion: Motion): BoundMotion {
  const manner = context.state.cursorWrap ? motion.whenWrapping : undefined;
  return {
    edge: manner === 'ignore' ? undefined : motion.edge,
    goesOn: manner === 'goOn',
    vertical: motion.vertical,
    target: (from, count) => motion.target(context, buffer, from, count),
  };
}

export function move(context: Context, buffer: Host, motion: Motion, count?: number): boolean {
  return moveCursor(buffer, bound(context, buffer, motion), count);
}

export function extend(context: Context, buffer: Host, motion: Motion, count?: number): boolean {
  return extendSelection(buffer, bound(context, buffer, motion), count);
}
