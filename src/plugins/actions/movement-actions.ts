import { atEachCursor } from '../../kit/index.js';
import type { View } from '../view/index.js';
import { standardName } from './host.js';
import type { Host } from './host.js';
import type { ActionDefinition } from './types.js';

/** The end of the names of a `Move...` command and its twin, its caption, and its keys without Shift. */
const MOTIONS: readonly (readonly [motion: string, caption: string, ...keys: string[]])[] = [
  ['Left', '~left', 'Left'],
  ['Right', '~right', 'Right'],
  ['Up', '~up', 'Up'],
  ['Down', '~down', 'Down'],
  ['PageUp', 'a p~age up', 'PageUp'],
  ['PageDown', 'a pa~ge down', 'PageDown'],
  ['Home', 'to the ~start of the line', 'Home', 'Meta+Left'],
  ['ToEndOfLine', 'to the ~end of the line', 'End', 'Meta+Right'],
  ['ToPreviousWord', 'to the ~previous word'],
  ['ToNextWord', 'to the ~next word'],
  ['GroupLeft', 'a ~word left', 'Ctrl+Left', 'Alt+Left'],
  ['GroupRight', 'a w~ord right', 'Ctrl+Right', 'Alt+Right'],
  ['PartLeft', 'a part of a name le~ft', 'Ctrl+Alt+Left'],
  ['PartRight', 'a part of a name r~ight', 'Ctrl+Alt+Right'],
  ['ToTopOfBuffer', 'to the ~top', 'Ctrl+Home', 'Ctrl+PageUp', 'Meta+Up'],
  ['ToEndOfBuffer', 'to the ~bottom', 'Ctrl+End', 'Ctrl+PageDown', 'Meta+Down'],
  ['ToMatchingBracket', 'to the ~matching bracket', 'Ctrl+M'],
];

/** Up and down go by the view's rows, and a page is as high as the view. */
function moveInView(view: View, motion: string, extend: boolean): void {
  const paging = motion.startsWith('Page');
  const count = (motion.endsWith('Up') ? -1 : 1) * (paging ? view.rows : 1);
  view.moveByRows(count, { extend });
  if (paging && !view.getCell()) view.scrollBy(count);
}

/** The way in which a motion goes on past a fold. One that must reach its very place opens the fold instead. */
function skipsFolds(motion: string, extend: boolean): 'forward' | 'backward' | undefined {
  if (motion === 'ToMatchingBracket' || (motion === 'ToEndOfBuffer' && extend)) return undefined;
  return /Left|Home|Previous|Top/.test(motion) ? 'backward' : 'forward';
}

export function movementActions(buffer: Host): ActionDefinition[] {
  return [false, true].flatMap((extend) =>
    MOTIONS.map(([motion, caption, ...keys]) => ({
      id: (extend ? 'extendSelection' : 'move') + motion,
      label: `${extend ? 'Select' : 'Move'} ${caption}`,
      group: extend ? 'extend' : 'move',
      keys: extend ? keys.map((key) => `Shift+${key}`) : keys,
      run(view: View | undefined): void {
        const command = standardName(buffer, (extend ? 'ExtendSelection' : 'Move') + motion);
        const direction = skipsFolds(motion, extend);
        if (view && /(?:Up|Down)$/.test(motion)) moveInView(view, motion, extend);
        else if (view && direction) view.move(command, direction);
        else atEachCursor(buffer, command);
        // Even if the cursor was there already, the view may have been scrolled away from it.
        view?.reveal();
      },
    })),
  );
}
