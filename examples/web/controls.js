// Makes a real button, check box or radio button for each action that the page names, and keeps it in step.
import { html, svg } from './dom.js';

/** Outlines on a grid of 16 by 16. */
const ICONS = {
  open: 'M2 13V3h4l2 2h6v8z',
  download: 'M8 2v8M5 7l3 3 3-3M3 13h10',
  millionLines: 'M3 3h10M3 6.3h7M3 9.6h10M3 13h5',
  undo: 'M6 3 3 6l3 3M3 6h7a3.5 3.5 0 0 1 0 7H7',
  redo: 'm10 3 3 3-3 3M13 6H6a3.5 3.5 0 0 0 0 7h3',
  cut: 'm4.5 2 6 8.6a1.8 1.8 0 1 1-.1.1M11.5 2l-6 8.6a1.8 1.8 0 1 0 .1.1',
  copy: 'M6 6h7v8H6zM3 10V3h7',
  paste: 'M5.5 3H3v11h10V3h-2.5M6 2h4v3H6z',
  find: 'M10.5 10.5a4.6 4.6 0 1 0-.1.1L14 14',
  play: 'M5 3v10l8-5z',
};

function captionOf({ text, hotKey, hotKeyIndex: at }) {
  if (hotKey === undefined) return html('span', {}, text);
  return html('span', {}, text.slice(0, at), html('u', {}, text[at]), text.slice(at + 1));
}

/** The control, and the element that holds it with its caption. */
function build(action) {
  const title = action.keys.join(', ');
  if (action.kind === 'push') {
    const button = html('button', { type: 'button', title }, captionOf(action));
    const d = ICONS[action.id];
    if (d) button.prepend(svg('svg', { viewBox: '0 0 16 16', 'aria-hidden': true }, svg('path', { d })));
    return [button, button];
  }
  const type = action.kind === 'check' ? 'checkbox' : 'radio';
  const input = html('input', { type, name: type === 'radio' ? action.group : action.id });
  return [input, html('label', { title }, input, captionOf(action))];
}

export function addControls(editor) {
  const { buffer, root, focus, draw } = editor;
  const controls = new Map();

  function show(actions) {
    for (const { id, enabled, checked } of actions) {
      if (controls.has(id)) Object.assign(controls.get(id), { disabled: !enabled, checked });
    }
  }

  for (const group of root.querySelectorAll('[data-actions]')) {
    for (const id of group.dataset.actions.split(' ')) {
      // Alt alone belongs to the block keys. The find bar is reached with Tab.
      const inToolbar = !group.closest('.find');
      const { hotKey } = buffer.GetAction(id);
      if (hotKey && inToolbar) buffer.BindKey(`Alt+Shift+${hotKey}`, id);
      const [control, holder] = build(buffer.GetAction(id));
      control.addEventListener('click', (event) => {
        // Whoever came by keyboard keeps their place in the toolbar.
        if (inToolbar && event.detail > 0) focus();
        buffer.RunAction(id, editor.pane.view);
        draw();
      });
      controls.set(id, control);
      group.append(holder);
    }
  }
  // Fields and buttons keep their usual keys. A pane has handled its own.
  root.addEventListener('keydown', (event) => {
    const isForPage = (event.altKey && event.shiftKey) || /^F\d+$/.test(event.key);
    if (!isForPage || event.target.closest('.pane')) return;
    if (buffer.HandleKey(event, editor.pane.view)) event.preventDefault();
  });

  show(buffer.GetActions());
  buffer.hooks.actionChange.tap('controls', show);
}
