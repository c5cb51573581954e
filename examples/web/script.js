// A box to run a script in. It runs in a Web Worker, so the page stays alive whatever the script does.
import { sandbox } from 'vipbuf/browser/sandbox';
import { html } from './dom.js';

// The page's own policy forbids WebAssembly. serve.js gives this file a policy that allows it.
const WORKER_URL = 'sandbox-worker.js';

/** Outlives the document, as a recorded macro does. */
let code = `// Numbers the lines. Ctrl+Enter runs it, and Undo takes all of it back.
for (let line = 0; line < buffer.GetNumberOfLines(); line++)
  buffer.SetLineText(line, \`\${line + 1}. \${buffer.GetLineText(line)}\`);`;

function reportOf({ ok, value, error, output }) {
  if (!ok) return `${output}${error.line ? `Line ${error.line}: ` : ''}${error.message}`;
  if (value === undefined) return output || 'Done.';
  return output + JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? String(each) : each));
}

export function addScript({ buffer, element, focus, draw }) {
  buffer.LoadAndExpandWith(sandbox);
  const source = html('textarea', { 'aria-label': 'Script', rows: 4, spellcheck: false }, code);
  const button = html('button', { type: 'button' }, 'Run');
  const report = html('output');
  const box = html('div', { class: 'script', hidden: '' }, source, button, report);
  let running;

  async function runOrStop() {
    if (running) return running.abort();
    running = new AbortController();
    button.textContent = 'Stop';
    report.textContent = '';
    const result = await buffer.DoAsync(source.value, { signal: running.signal, workerUrl: WORKER_URL });
    running = undefined;
    button.textContent = 'Run';
    report.textContent = reportOf(result);
    draw();
  }

  function toggle() {
    // It joins the page on first use, and after the text.
    element('main').append(box);
    box.hidden = !box.hidden;
    if (box.hidden) focus();
    else source.focus();
  }

  buffer.AddAction({ id: 'script', label: '~JavaScript', keys: ['F9'], run: toggle });
  button.addEventListener('click', runOrStop);
  source.addEventListener('input', () => (code = source.value));
  box.addEventListener('keydown', (event) => {
    // Keys typed here are not the editor's.
    event.stopPropagation();
    if (event.key === 'Escape') toggle();
    if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) runOrStop();
  });
}
