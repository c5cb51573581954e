// Draws the rows in sight and their line numbers. The view measures in pixels.
import { counted, html } from './dom.js';

export const ROW_HEIGHT = 22;
/** Room for a cursor after a full row. */
const RIGHT_MARGIN = 6;
/** How far to look for a block, to the right and down. */
const DEEPEST = 200;
const MOST_BLANK_LINES = 20;

function placed(node, left, width) {
  Object.assign(node.style, { left: `${left}px`, width: `${width}px` });
  return node;
}

/** A range's style is a class, like a syntax style. Added text has only a style of its own. */
function drawRun({ logicalText, direction, kind, style, decorations, selected, column, width }) {
  const classes =
    kind === 'added' ? ['added', style] : ['run', style, ...decorations.map((range) => range.style)];
  const run = html('span', { class: classes.join(' '), 'data-kind': kind, dir: direction }, logicalText);
  run.classList.toggle('selected', selected);
  return placed(run, column, width);
}

function drawFoldMark({ line, runs, hiddenLines }) {
  const last = runs.findLast(({ kind }) => kind !== 'padding');
  const mark = html('span', { class: 'fold-mark', 'data-fold': line }, counted(hiddenLines, 'line'));
  mark.style.left = `${last ? last.column + last.width : 0}px`;
  return mark;
}

/** Whether the next line with text is deeper. `GetFoldRange` would read the whole block, at each draw. */
function startsBlock(buffer, line) {
  const depthOf = (at) => {
    const start = buffer.GetOffset(at, 0);
    const depth = buffer.GetText(start, start + Math.min(buffer.GetLineLength(at), DEEPEST)).search(/\S/);
    return depth < 0 ? undefined : buffer.GetCharacterDisplayPosition(at, depth);
  };
  const own = depthOf(line);
  for (
    let next = line + 1;
    own !== undefined && next <= line + MOST_BLANK_LINES && buffer.HasLine(next);
    next++
  ) {
    const depth = depthOf(next);
    if (depth !== undefined) return depth > own;
  }
  return false;
}

function drawNumber(buffer, { line, continued, hiddenLines }) {
  if (continued) return [];
  if (hiddenLines === 0 && !startsBlock(buffer, line)) return [String(line + 1)];
  return [
    String(line + 1),
    html('span', { class: `arrow${hiddenLines > 0 ? ' closed' : ''}`, 'data-fold': line }),
  ];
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
  area.closest('.pane').style.setProperty('--row-height', `${ROW_HEIGHT}px`);

  const canvas = html('canvas').getContext('2d');
  const { fontSize, fontFamily } = getComputedStyle(area);
  canvas.font = `${fontSize} ${fontFamily}`;
  view.measure = (text) => canvas.measureText(text).width;

  function fit() {
    gutter.style.width = `${Math.max(3, String(buffer.GetNumberOfLines()).length)}ch`;
    const columns = Math.max(1, area.clientWidth - RIGHT_MARGIN);
    const rows = Math.max(1, Math.floor(area.clientHeight / ROW_HEIGHT));
    if (columns === view.columns && rows === view.rows) return;
    // A cursor in sight stays in sight. Whoever has scrolled away from it is left there.
    const showedCursor = view.getCell();
    Object.assign(view, { columns, rows });
    if (showedCursor) view.reveal();
  }
  fit();
  new ResizeObserver(draw).observe(area);

  onDraw(() => {
    fit();
    const rows = view.getRows();
    const overtype = buffer.GetOvertype();
    const current = view.selections.use(() => buffer.GetModificationLine());
    const rowOf = ({ line }, parts) =>
      html('div', { class: line === current ? 'row current' : 'row' }, ...parts);
    const partsOf = (row, index) => [
      ...row.runs.map(drawRun),
      ...(row.hiddenLines > 0 && !rows[index + 1]?.continued ? [drawFoldMark(row)] : []),
      ...row.cursors.map((each) => drawCursor(each, overtype)),
    ];
    gutter.replaceChildren(...rows.map((row) => rowOf(row, drawNumber(buffer, row))));
    area.replaceChildren(...rows.map((row, index) => rowOf(row, partsOf(row, index))));
  });
}
