// Keys, input methods, the clipboard and the text menu. They all arrive at a textarea that lies unseen at the cursor.
import { createMirror } from './mirror.js';
import { ROW_HEIGHT } from './rows.js';

/** What on-screen keyboards and menus send in place of keys. */
const ACTIONS_OF_INPUT = {
  deleteContentBackward: 'backspace',
  deleteContentForward: 'delete',
  deleteWordBackward: 'deleteWordLeft',
  insertLineBreak: 'newLine',
  historyUndo: 'undo',
  historyRedo: 'redo',
};

export function addKeyboard(pane) {
  const { buffer, view, element, onDraw, onChange, focus } = pane;
  const input = element('textarea');
  const mirror = createMirror(pane, input);
  const isComposing = () => input.classList.contains('composing');
  const refresh = () => isComposing() || mirror.write();
  onChange(refresh);
  refresh();
  input.addEventListener('selectionchange', () => {
    if (document.activeElement === input && !isComposing()) mirror.read();
  });

  input.addEventListener('keydown', (event) => {
    // Safari marks the key that ends a composition only by this code.
    if (event.keyCode !== 229 && buffer.HandleKey(event, view)) event.preventDefault();
  });

  // The browser never edits the textarea, except while composing.
  input.addEventListener('beforeinput', (event) => {
    if (isComposing() || event.inputType.includes('Composition')) return;
    event.preventDefault();
    const action = ACTIONS_OF_INPUT[event.inputType];
    if (action) buffer.RunAction(action, view);
    else if (event.data) buffer.HandleText(event.data, view);
  });
  input.addEventListener('input', refresh);

  // Text that is being composed is added text, which makes room for itself. The buffer gets only the result.
  function showComposition(text) {
    const at = buffer.GetOffset(...buffer.GetModificationPosition());
    buffer.SetRanges(
      'composition',
      text ? [{ from: at, to: at, before: { text, style: 'composition' } }] : [],
    );
    view.reveal();
  }
  input.addEventListener('compositionstart', () => {
    view.reveal();
    place();
    input.classList.add('composing');
    // The input method's window opens at the textarea's own caret.
    input.value = '';
  });
  input.addEventListener('compositionupdate', ({ data }) => showComposition(data));
  input.addEventListener('compositionend', ({ data }) => {
    input.classList.remove('composing');
    showComposition('');
    buffer.HandleText(data, view);
    refresh();
  });

  function paste(text, into) {
    buffer.Paste(text);
    into?.reveal();
  }

  // The paste keys are left to the browser, whose event needs no permission. The button does.
  input.addEventListener('paste', (event) => {
    event.preventDefault();
    paste(event.clipboardData.getData('text/plain'), view);
  });
  const pasteSystem = async (into) => paste(await navigator.clipboard.readText(), into);
  buffer.AddAction({ id: 'paste', label: '~Paste', keys: [], run: pasteSystem });

  // These come from the menu. The textarea holds neither a block nor all of a long selection.
  for (const name of ['cut', 'copy']) {
    input.addEventListener(name, (event) => {
      event.preventDefault();
      buffer.RunAction(name, view);
    });
  }

  // The browser shows its text menu only over a text field, so the textarea gets under the pointer.
  element('.rows').addEventListener('mousedown', (event) => {
    if (event.button !== 2) return;
    event.preventDefault();
    focus();
    input.classList.add('under-pointer');
  });
  const withdraw = () => input.classList.remove('under-pointer');
  input.addEventListener('contextmenu', () => (refresh(), setTimeout(withdraw)));
  input.addEventListener('mousemove', ({ buttons }) => buttons || withdraw());

  function place() {
    const [row, column] = view.getCell() ?? [0, 0];
    if (!isComposing()) Object.assign(input.style, { top: `${row * ROW_HEIGHT}px`, left: `${column}px` });
  }
  onDraw(place);
}
