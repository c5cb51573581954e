// Draws the screen. All text goes through a view, whose runs never hold a control character.
import { basename } from 'node:path';
import { createBuffer } from 'vipbuf';

const { stdout } = process;

const LOOKS = { plain: '0', selected: '0;7', odd: '0;35', status: '0;7', error: '0;1;31', hint: '0;2' };
const paint = (look, text) => `\x1b[${LOOKS[look]}m${text}`;

/** Any text, such as a file's name or an error, as rows that are safe to write. */
export function safeRows(text, columns, rows) {
  return createBuffer({ text }).CreateView({ columns, rows, wordWrap: true }).getRows();
}

function lookOf(run) {
  if (run.selected) return 'selected';
  return run.kind === 'control' || run.kind === 'invalid' ? 'odd' : 'plain';
}

function paintRow(row) {
  return row.runs.map((run) => paint(lookOf(run), run.text)).join('');
}

function statusLine(buffer, columns) {
  const [line, character] = buffer.GetModificationPosition();
  const { path, encoding, lazy } = buffer.GetFileInfo();
  // Counting the lines of a big file would read all of it.
  const total = lazy ? '' : `/${buffer.GetNumberOfLines()}`;
  const edited = buffer.IsBufferMarkedAsEdited() ? ' [edited]' : '';
  const text = ` ${basename(path).replaceAll('\n', '␊')}${edited}  Ln ${line + 1}${total}, Col ${character + 1}  ${encoding}`;
  const [row] = createBuffer({ text: text.padEnd(text.length + columns) })
    .CreateView({ columns })
    .getRows();
  return paint('status', row.text);
}

/** Draws the text, the status line, and below them the prompt or else the message. */
export function draw({ buffer, view, message, prompt }) {
  const columns = stdout.columns || 80;
  const height = Math.max(3, stdout.rows || 24);
  const note = prompt ? { text: prompt.question, look: 'plain' } : message;
  const footer = safeRows(note.text, columns, Math.max(1, Math.floor(height / 3))).map((row) =>
    paint(note.look, row.text),
  );
  if (prompt?.view) {
    prompt.view.columns = Math.max(1, columns - prompt.question.length - 1);
    prompt.view.reveal();
    footer.splice(0, Infinity, paint('plain', `${prompt.question} `) + paintRow(prompt.view.getRows()[0]));
  }

  const rows = height - 1 - footer.length;
  let lines;
  let cursor;
  try {
    if (view.columns !== columns || view.rows !== rows) {
      Object.assign(view, { columns, rows });
      view.reveal();
    }
    lines = view.getRows().map(paintRow);
    cursor = view.getCell();
  } catch (error) {
    // Another program may rewrite a big file before all of it has been read.
    lines = safeRows(`${error.code}: ${error.message}`, columns, rows).map((row) => paint('error', row.text));
  }
  while (lines.length < rows) lines.push(paint('hint', '~'));
  lines.push(statusLine(buffer, columns), ...footer);
  if (prompt) cursor = prompt.view && [height - 1, prompt.question.length + 1 + prompt.view.getCell()[1]];

  const text = lines.map((line, row) => `\x1b[${row + 1};1H\x1b[m\x1b[K${line}`).join('');
  stdout.write(`\x1b[?25l${text}\x1b[m${cursor ? `\x1b[${cursor[0] + 1};${cursor[1] + 1}H\x1b[?25h` : ''}`);
}
