// CodeMirror, Monaco and a vipbuf view edit one buffer. Each has its own cursors, and all share one history.
import { defaultKeymap, indentWithTab } from '@codemirror/commands';
import { javascript } from '@codemirror/lang-javascript';
import { defaultHighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import * as monaco from 'monaco-editor/editor.js';
import 'monaco-editor/features/register.all.js';
import 'monaco-editor/languages/definitions/javascript/register.js';
import { createBuffer } from 'vipbuf/browser';
import { vipbufExtension } from 'vipbuf/codemirror';
import { bindMonaco } from 'vipbuf/monaco';
import { languageOf } from '../web/languages.js';
import { createPane } from '../web/pane.js';
import { addToolbar } from './toolbar.js';

const text = `// Type in any of the three editors.
// Undo in another one.

function total(items) {
  // TODO round to cents
  return items.reduce(add, 0);
}

// Record an edit of the first line,
// then play it on the others.
apples 3
pears 12
plums 7
`;

const buffer = createBuffer({ text, mergeTyping: true, autoIndent: true, tabSize: 4 });

const codeMirror = new EditorView({
  parent: document.querySelector('#codemirror'),
  extensions: [
    vipbufExtension(buffer),
    lineNumbers(),
    keymap.of([...defaultKeymap, indentWithTab]),
    javascript(),
    syntaxHighlighting(defaultHighlightStyle),
  ],
});

self.MonacoEnvironment = { getWorker: () => new Worker('worker.js', { type: 'module' }) };
const monacoEditor = monaco.editor.create(document.querySelector('#monaco'), {
  language: 'javascript',
  automaticLayout: true,
  minimap: { enabled: false },
  fontFamily: getComputedStyle(document.body).getPropertyValue('--mono'),
  fontSize: 14,
  lineHeight: 22,
  lineNumbersMinChars: 3,
  padding: { top: 4 },
});
bindMonaco(buffer, monacoEditor);

buffer.SetSyntaxRules(languageOf('example.js').rules);
createPane(buffer, document.querySelector('#own'), { ownCursor: true });

addToolbar(buffer);

// The ranges belong to the buffer, so all three editors draw them.
function markTodos() {
  const after = { text: ' (a range)', style: 'note' };
  const found = buffer.GetText().matchAll(/\bTODO\b/g);
  buffer.SetRanges(
    'todo',
    Array.from(found, ({ index }) => ({ from: index, to: index + 4, style: 'todo', after })),
  );
}
buffer.hooks.afterChange.tap('todo', markTodos);
markTodos();

codeMirror.focus();
// To try commands in the browser's console.
window.buffer = buffer;
