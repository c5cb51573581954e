// Puts the page together. Each part gets the same `editor`, and adds its actions and listeners to it.
import { createBuffer } from 'vipbuf/browser';
import { addControls } from './controls.js';
import { eachFrame } from './dom.js';
import { addFiles } from './files.js';
import { addFind } from './find.js';
import { languageOf } from './languages.js';
import { addMacros } from './macros.js';
import { addPanes } from './panes.js';
import { welcome } from './samples.js';
import { addScript } from './script.js';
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

  const editor = {
    file,
    language,
    buffer,
    panes: [],
    /** The pane that had the focus last. */
    pane: undefined,
    open,
    element: (selector) => root.querySelector(selector),
    root,
    focus: () => editor.pane.focus(),
    say: (text) => (root.querySelector('.message').textContent = text),
    ...eachFrame(root),
  };
  current = editor;
  // The panes draw themselves. This is for the status bar and the undo tree.
  buffer.hooks.command.tap('page', editor.draw);
  buffer.hooks.viewChange.tap('page', editor.draw);
  buffer.hooks.error.tap('page', (error) => editor.say(error.message));

  addPanes(editor);
  addFind(editor);
  addMacros(editor);
  addScript(editor);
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
