// Opening a local file, and downloading the text. What was not edited comes back as the same bytes.
import { html } from './dom.js';
import { millionLines } from './samples.js';

async function read(file) {
  const bytes = await file.arrayBuffer();
  let text;
  try {
    text = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`${file.name} was not opened: it is not UTF-8, or too big for a page.`, { cause });
  }
  // In a file with mixed endings, each CR stays in the text.
  const crlf = text.includes('\r\n') && !/(?<!\r)\n/.test(text);
  return { name: file.name, text: crlf ? text.replaceAll('\r\n', '\n') : text, crlf };
}

export function addFiles({ buffer, file, root, open, draw }) {
  function replaceBy(next) {
    if (!buffer.IsBufferMarkedAsEdited() || confirm(`Discard the changes to ${file.name}?`)) open(next);
  }

  function download() {
    const parts = Array.from(buffer.Chunks(), (part) => (file.crlf ? part.replaceAll('\n', '\r\n') : part));
    const href = URL.createObjectURL(new Blob(parts));
    html('a', { href, download: file.name }).click();
    URL.revokeObjectURL(href);
    buffer.MarkBufferAsUnedited();
    draw();
  }

  const picker = root.appendChild(html('input', { type: 'file', hidden: '' }));
  picker.addEventListener('change', async () => {
    const [chosen] = picker.files;
    picker.value = '';
    if (chosen) replaceBy(await read(chosen));
  });

  buffer.AddAction({ id: 'open', label: 'Ope~n', keys: ['Ctrl+O'], run: () => picker.click() });
  buffer.AddAction({ id: 'download', label: '~Download', keys: ['Ctrl+S'], run: download });
  buffer.AddAction({ id: 'millionLines', label: 'A million ~lines', run: () => replaceBy(millionLines()) });
}
