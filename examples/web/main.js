// Puts the page together. Each part gets the same `editor`, and adds its actions and listeners to it.
import { createBuffer } from 'vipbuf/browser';
import { addControls } from './controls.js';
import { addFiles } from './files.js';
import { addFind } from './find.js';
import { addKeyboard } from './keyboard.js';
import { languageOf } from './languages.js';
import { addMacros } from './macros.js';
import { addMouse } from './mouse.js';
import { addRows } from './rows.js';
import { welcome } from './samples.js';
import { addScrolling } from './scrolling.js';
import { addStatus } from './status.js';
import { addUndoTree } from './undo-tree.js';

let current;

/** Shows a document in a new buffer and a new copy of the page. The old ones go, with their listeners. */
function open(file) {
  const root = document.querySelector('#editor').content.firstElementChild.cloneNode(true);
  document.querySelector('.editor')?.remove();
  document.body.append(root);

  const buffer = createBuffer({
    text: file.text,
    cursorWrap: true,
    mergeTyping: true,
    autoIndent: true,
    tabSize: 4,
    clipboard: { write: (text) => navigator.clipboard.writeText(text) },
  });
  const language = languageOf(file.name);
  buffer.SetSyntaxRules(language.rules);

  const painters = [];
  let frame;
  const editor = {
    file,
    language,
    buffer,
    view: buffer.CreateView(),
    open,
    element: (selector) => root.querySelector(selector),
    root,
    focus: () => root.querySelector('textarea').focus({ preventScroll: true }),
    say: (text) => (root.querySelector('.message').textContent = text),
    onDraw: (painter) => painters.push(painter),
    draw() {
      frame ??= requestAnimationFrame(() => {
        frame = undefined;
        if (root.isConnected) for (const paint of painters) paint();
      });
    },
  };
  current = editor;
  buffer.hooks.command.tap('page', editor.draw);
  buffer.hooks.error.tap('page', (error) => editor.say(error.message));

  addRows(editor);
  addScrolling(editor);
  addKeyboard(editor);
  addMouse(editor);
  addFind(editor);
  addMacros(editor);
  addFiles(editor);
  addUndoTree(editor);
  addStatus(editor);
  addControls(editor); // last, when every action is there
  editor.focus();
  editor.draw();
}

// A command that is refused throws and changes nothing, so there is only the message to show.
addEventListener('error', (event) => current.say(event.error?.message ?? event.message));
addEventListener('unhandledrejection', (event) => current.say(event.reason.message));
addEventListener('beforeunload', (event) => {
  if (current.buffer.IsBufferMarkedAsEdited()) event.preventDefault();
});

open(welcome);
