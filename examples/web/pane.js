// One pane: a view of the buffer that draws itself, and takes the keyboard and the mouse.
import { removeTap } from 'vipbuf/browser';
import { eachFrame, html } from './dom.js';
import { addKeyboard } from './keyboard.js';
import { addMouse } from './mouse.js';
import { addRows } from './rows.js';
import { addScrolling } from './scrolling.js';

const INPUT = { wrap: 'off', autocapitalize: 'off', autocomplete: 'off', spellcheck: 'false' };

/** Appends a pane to `parent`. `options` are those of `CreateView`, and a `label` for screen readers. */
export function createPane(buffer, parent, { label = 'Text', ...options } = {}) {
  const input = html('textarea', { 'aria-label': label, ...INPUT });
  const root = html(
    'div',
    { class: 'pane' },
    html('div', { class: 'gutter', 'aria-hidden': true }),
    // A screen reader gets the text from the textarea.
    html('div', { class: 'text' }, html('div', { class: 'rows', 'aria-hidden': true }), input),
    html('div', { class: 'scrollbar', tabindex: -1 }, html('div')),
  );
  parent.append(root);

  const view = buffer.CreateView(options);
  const listeners = [];
  const onViewChange = (changed) => changed === view && listeners.forEach((listener) => listener());
  const pane = {
    buffer,
    view,
    root,
    element: (selector) => root.querySelector(selector),
    focus: () => input.focus({ preventScroll: true }),
    /** For what cannot wait for the next frame. */
    onChange: (listener) => listeners.push(listener),
    ...eachFrame(root),
    close() {
      root.remove();
      removeTap(buffer.hooks.viewChange, onViewChange);
      view.close();
    },
  };
  buffer.hooks.viewChange.tap('pane', onViewChange);
  pane.onChange(pane.draw);
  input.addEventListener('focus', () => view.focus());
  for (const add of [addRows, addScrolling, addKeyboard, addMouse]) add(pane);
  pane.draw();
  return pane;
}
