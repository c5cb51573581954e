// Keys, input methods and pasting. They all arrive at a textarea that lies unseen at the cursor.
import { ROW_HEIGHT } from './rows.js';

/** What on-screen keyboards send in place of keys. */
const KEYS_OF_INPUT = { deleteContentBackward: 'Backspace', insertLineBreak: 'Enter' };

export function addKeyboard({ buffer, view, root, element, onDraw, draw }) {
  const input = element('textarea');

  root.addEventListener('keydown', (event) => {
    // Fields and buttons keep their usual keys.
    const isForPage = (event.altKey && event.shiftKey) || /^F\d+$/.test(event.key);
    if (event.target !== input && !isForPage) return;
    // Safari marks the key that ends a composition only by this code.
    if (event.keyCode === 229) return;
    if (buffer.HandleKey(event, view)) event.preventDefault();
    draw();
  });

  function takeText() {
    const text = input.value;
    input.value = '';
    buffer.HandleText(text, view);
  }

  // While text is being composed, the textarea shows it. The buffer gets only the result.
  input.addEventListener('compositionstart', () => {
    input.classList.add('composing');
    view.reveal();
    draw();
  });
  input.addEventListener('compositionend', () => {
    input.classList.remove('composing');
    takeText();
  });
  input.addEventListener('input', (event) => event.isComposing || takeText());
  input.addEventListener('beforeinput', (event) => {
    const key = KEYS_OF_INPUT[event.inputType];
    if (key && !event.isComposing) buffer.HandleKey(key, view);
    // The textarea has a history of its own, which would type old text again.
    if ((key && !event.isComposing) || event.inputType.startsWith('history')) event.preventDefault();
  });

  function paste(text) {
    buffer.Paste(text);
    view.reveal();
  }

  // The paste keys are left to the browser, whose event needs no permission. The button does.
  input.addEventListener('paste', (event) => {
    event.preventDefault();
    paste(event.clipboardData.getData('text/plain'));
  });
  buffer.AddAction({
    id: 'paste',
    label: '~Paste',
    keys: [],
    run: async () => paste(await navigator.clipboard.readText()),
  });

  // Tab indents, so the keyboard needs another way out of the text.
  buffer.AddAction({
    id: 'leaveText',
    label: 'Go to the toolbar',
    keys: ['F6'],
    run: () => element('nav :enabled').focus(),
  });

  onDraw(() => {
    const [row, column] = view.getCell() ?? [0, 0];
    Object.assign(input.style, { top: `${row * ROW_HEIGHT}px`, left: `${column}px` });
  });
}
