// A pane of the web example, without the rest of its page.
import { addKeyboard } from '../web/keyboard.js';
import { languageOf } from '../web/languages.js';
import { addMouse } from '../web/mouse.js';
import { addRows } from '../web/rows.js';
import { addScrolling } from '../web/scrolling.js';
import { SelectionSet } from 'vipbuf/browser';

export function addOwnView(buffer, root) {
  buffer.SetSyntaxRules(languageOf('example.js').rules);
  const painters = [];
  let frame;
  const editor = {
    buffer,
    view: buffer.CreateView(),
    root,
    element: (selector) => root.querySelector(selector),
    focus: () => root.querySelector('textarea').focus({ preventScroll: true }),
    onDraw: (painter) => painters.push(painter),
    draw() {
      frame ??= requestAnimationFrame(() => {
        frame = undefined;
        SelectionSet.shared(buffer).use(() => painters.forEach((paint) => paint()));
      });
    },
  };
  root.addEventListener('focusin', () => SelectionSet.shared(buffer).focus());
  for (const hook of ['command', 'afterChange', 'rangesChange']) buffer.hooks[hook].tap('view', editor.draw);
  for (const add of [addRows, addScrolling, addKeyboard, addMouse]) add(editor);
  editor.draw();
}
