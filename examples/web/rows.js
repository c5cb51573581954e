// Draws the rows in sight and their line numbers. The view measures in pixels.
import { html } from './dom.js';

export const ROW_HEIGHT = 22;
/** Room for a cursor after a full row. */
const RIGHT_MARGIN = 6;

function placed(node, left, width) {
  Object.assign(node.style, { left: `${left}px`, width: `${width}px` });
  return node;
}

function drawRun({ logicalText, direction, kind, style, selected, column, width }) {
  const run = html('span', { class: `run ${style ?? ''}`, 'data-kind': kind, dir: direction }, logicalText);
  run.classList.toggle('selected', selected);
  return placed(run, column, width);
}

function drawCursor({ column, width, direction, primary }, overtype) {
  const cursor = html('span', { class: `cursor${primary ? ' primary' : ''}${overtype ? ' box' : ''}` });
  return overtype
    ? placed(cursor, column, width)
    : placed(cursor, column + (direction === 'rtl' ? width : 0) - 1, 2);
}

export function addRows({ buffer, view, element, onDraw, draw }) {
  const area = element('.rows');
  const gutter = element('.gutter');
  element('.pane').style.setProperty('--row-height', `${ROW_HEIGHT}px`);

  const canvas = html('canvas').getContext('2d');
  const { fontSize, fontFamily } = getComputedStyle(area);
  canvas.font = `${fontSize} ${fontFamily}`;
  view.measure = (grapheme) => canvas.measureText(grapheme).width;

  function fit() {
    gutter.style.width = `${Math.max(3, String(buffer.GetNumberOfLines()).length)}ch`;
    view.columns = Math.max(1, area.clientWidth - RIGHT_MARGIN);
    view.rows = Math.max(1, Math.floor(area.clientHeight / ROW_HEIGHT));
  }
  fit();
  new ResizeObserver(draw).observe(area);

  onDraw(() => {
    fit();
    const rows = view.getRows();
    const overtype = buffer.GetOvertype();
    const classOf = ({ line }) => (line === buffer.GetModificationLine() ? 'row current' : 'row');
    const numberOf = ({ line, continued }) => (continued ? '' : String(line + 1));
    const partsOf = (row) => [
      ...row.runs.map(drawRun),
      ...row.cursors.map((each) => drawCursor(each, overtype)),
    ];
    gutter.replaceChildren(...rows.map((row) => html('div', { class: classOf(row) }, numberOf(row))));
    area.replaceChildren(...rows.map((row) => html('div', { class: classOf(row) }, ...partsOf(row))));
  });

  buffer.AddAction({
    id: 'wordWrap',
    label: '~Wrap',
    kind: 'check',
    checked: () => view.wordWrap,
    run() {
      view.wordWrap = !view.wordWrap;
      draw();
    },
  });
}
